"""Preprocessing and vertex localisation. The figure is in the config, and its values in a table."""

from rrx.experiments.motifs import table5

PUBLISHED = table5.PUBLISHED
