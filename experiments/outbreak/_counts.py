"""The counts of a run, which a time limit may have left between two bounds."""

import polars as pl

from rrx.experiments.rendering import wording
from rrx.experiments.rendering.study import Study
from rrx.experiments.runs import Run


def counts_of(study: Study, run: Run) -> pl.DataFrame | None:
    """`reached, at_most`, or None if the run has no rows."""
    if not run.get("answer_rows"):
        return None

    def counts() -> list[list[int]]:
        frame = study.answer(run)
        most = frame.get_column("at_most", default=frame["reached"])
        return [frame["reached"].to_list(), most.to_list()]

    return pl.DataFrame(study.summary(run, counts), ["reached", "at_most"], orient="col")


def between(low: float, high: float, digits: int = 1) -> wording.Phrase:
    """One figure, or both bounds."""
    text = f"{low:.{digits}f}" if low == high else f"{low:.{digits}f} to {high:.{digits}f}"
    return wording.Phrase(text, float(low), {"at most": float(high)})


def gap(*runs: Run) -> str:
    """Why these runs give no figure."""
    causes = (run["status"] for run in runs if run["status"] != "ok")
    return wording.status_text(next(causes, "not_run"))
