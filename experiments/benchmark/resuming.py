"""The time of a command whose cells are all stored, over its time with an empty store."""

from collections.abc import Iterator

from rrx.experiments.benchmark._cases import most
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry
from rrx.experiments.table import Table

_TARGET, _TARGET_CELLS = 0.1, 10_000
_NOTE = (
    "Whole commands, from start to exit. A cell is reach on a graph of 20 vertices, so running it "
    "costs little more than storing it. An experiment draws its report both times."
)


def exhibits(study: Study) -> Iterator[Table]:
    rows: list[list[Entry]] = []
    for (report,), runs in study.runs.by("problem.report").items():
        cells, run, resume = (most(runs, f"stats.{key}") for key in ("cells", "run_s", "resume_s"))
        ratio, verdict = resume / run, "not tested"
        if cells.interval[0] >= _TARGET_CELLS:
            verdict = "met" if ratio.interval[1] < _TARGET else "missed"
        kind = "Experiment" if report else "Sweep"
        rows.append([kind, cells, run, resume, ratio, f"{_TARGET}: {verdict}"])
    header = ["Command", "Cells", "Running (s)", "Resuming (s)", "Ratio", "Target"]
    yield Table("resuming", study.title, header, rows, [_NOTE])
