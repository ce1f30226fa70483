"""The counts of a run, which a time limit may have left between two bounds."""

import polars as pl

from rrx.experiments.rendering import wording
from rrx.experiments.rendering.study import Study
from rrx.experiments.runs import Run


def counts_of(study: Study, run: Run) -> pl.DataFrame | None:
    """`vertex, reached, at_most`, or None if the run has no rows."""
    if not run.get("answer_rows"):
        return None
    frame = study.answer(run)
    return frame if "at_most" in frame.columns else frame.with_columns(at_most="reached")


def between(low: float, high: float, digits: int = 1) -> str:
    """One figure, or both bounds."""
    return f"{low:.{digits}f}" if low == high else f"{low:.{digits}f} to {high:.{digits}f}"


def gap(*runs: Run) -> str:
    """Why these runs give no figure."""
    causes = (run["status"] for run in runs if run["status"] != "ok")
    return wording.status_text(next(causes, "not_run"))
