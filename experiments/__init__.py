"""Published values, claims, and the tables and figures made from stored results."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

__all__ = ["render"]


def render(results_dir: str | PathLike[str], names: Iterable[str] | None = None) -> Path:
    """Renders the experiments `names` of `results_dir`, by default all that have a plan.

    Returns:
        The path of the report.
    """
    # matplotlib is slow to import, and most commands draw nothing.
    from rrx.experiments.rendering.report import write_report

    return write_report(Path(results_dir), None if names is None else list(names))
