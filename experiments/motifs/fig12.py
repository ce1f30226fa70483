"""Threads on dense graphs. The figure is in the config, and its values in a table."""

from rrx.experiments.motifs import table4

PUBLISHED = table4.PUBLISHED
