"""Turns the `dataset` node of a config into a graph.

Its `kind` is `file` (a user's own), `generator`, or `named`: a file below the data folder that
is downloaded if it is not there. The options of conf/dataset/base.yaml apply to all three.
"""

from rrx.datasets.listing import catalogue
from rrx.datasets.loading import fingerprint, is_seeded, load
from rrx.datasets.storage import default_data_dir, refetch

__all__ = ["catalogue", "default_data_dir", "fingerprint", "is_seeded", "load", "refetch"]
