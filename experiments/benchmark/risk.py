"""The draws a second of `risk`, over those of Raphtory's `temporal_SEIR`."""

from collections.abc import Iterator

from rrx.experiments.rendering import wording
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry
from rrx.experiments.runs import Run
from rrx.experiments.table import Table

_TARGET = 20
_NOTE = (
    "Both run in one process, and simulate outbreaks in which nobody recovers. rrx is timed from "
    "the graph to the answer, and Raphtory only within its calls. The largest z is the largest "
    "difference between their two estimates for a vertex, in standard errors."
)


def exhibits(study: Study) -> Iterator[Table]:
    rows = [[str(run.get("problem.transmission")), *_outcome(run)] for run in study.runs]
    header = ["Transmission", "Target", "Ratio", "rrx (draws/s)", "Raphtory (draws/s)"]
    header += ["Infected, rrx", "Infected, Raphtory", "Largest z"]
    yield Table("risk", study.title, header, rows, [_NOTE])


def _outcome(run: Run) -> list[Entry]:
    if not (ours := run.get("stats.draws_per_s")):
        return [run.get("stats.skipped") or wording.status_text(run["status"]), *[None] * 6]
    theirs = run["stats.baseline_draws_per_s"]
    verdict = "met" if ours >= _TARGET * theirs else "missed"
    estimates = [run[f"stats.{key}"] for key in ("infected", "baseline_infected", "largest_z")]
    return [f"{_TARGET}: {verdict}", ours / theirs, ours, theirs, *estimates]
