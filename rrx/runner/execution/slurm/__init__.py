"""Runs cells as Slurm jobs; docs/clusters.md is the manual."""

from rrx.runner.execution.slurm.cluster import Cluster
from rrx.runner.execution.slurm.request import check

__all__ = ["Cluster", "check"]
