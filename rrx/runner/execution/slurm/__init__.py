"""Runs cells as Slurm jobs; docs/clusters.md is the manual."""

from rrx.runner.execution.slurm.cluster import Cluster
from rrx.runner.execution.slurm.request import check, times_as_written

__all__ = ["Cluster", "check", "times_as_written"]
