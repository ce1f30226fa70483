"""The time of IBM's `parallel-cycle-enumeration`, over that of `count_cycles`."""

from collections.abc import Iterator

from rrx.experiments.rendering import wording
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry
from rrx.experiments.runs import Run
from rrx.experiments.table import Table

_TARGET = 10
_NOTE = (
    "rrx is timed from the graph to the answer. The program reports its own time, which leaves out "
    "reading the graph. The last column has the numbers of hops for which the two counts differ."
)


def exhibits(study: Study) -> Iterator[Table]:
    keys = ("dataset", "problem.span", "threads")
    rows = [[*(run.get(key) for key in keys), *_outcome(run)] for run in study.runs]
    header = ["Data set", "Span", "Threads", "Target", "Ratio", "rrx (s)", "IBM (s)", "Cycles"]
    yield Table("cycles", study.title, [*header, "Differing"], rows, [_NOTE], grouped=True)


def _outcome(run: Run) -> list[Entry]:
    if not (ours := run.get("stats.own_s")):
        return [wording.status_text(run["status"]), *[None] * 5]
    cycles = f"{int(run['stats.cycles']):,}"
    if (theirs := run.get("stats.baseline_s")) is None:
        return [run["stats.skipped"], None, ours, None, cycles, None]
    verdict = "met" if theirs >= _TARGET * ours else "missed"
    return [f"{_TARGET}: {verdict}", theirs / ours, ours, theirs, cycles, run["stats.differing"]]
