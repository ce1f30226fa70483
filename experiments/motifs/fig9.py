"""Search against the sieve. The figure is in the config, and its values in a table."""

from rrx.experiments.motifs import table3

PUBLISHED = table3.PUBLISHED
