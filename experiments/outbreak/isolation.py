"""What is still reached after `isolate`, and after as many separators by the papers' two rules."""

from collections.abc import Iterator
from statistics import fmean

from rrx.experiments.outbreak._counts import between, counts_of, gap
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry, Phrase
from rrx.experiments.runs import Runs
from rrx.experiments.table import Table

_SHARE = "dataset.separators"
_NOTE = (
    "Vertices reached, on average over all vertices as sources; a separator reaches none. Random "
    "separators are averaged over their draws. Nothing is cut if all who are left "
    "still reach each other. This is a comparison of our own, and no claim of a paper."
)


def exhibits(study: Study) -> Iterator[Table]:
    rows: list[list[Entry]] = []
    for (dataset, share), runs in (
        study.runs.where(grid=["degree", "random"]).by("dataset", _SHARE).items()
    ):
        greedy = study.runs.where(grid="greedy", dataset=dataset)
        n = max(runs.values("n"), default=0)
        count = int(share * n + 0.5)
        rules = [_by_rule(study, runs.where(grid=rule)) for rule in ("random", "degree")]
        before = max(greedy.where(status="ok").values("stats.reached_before"), default=None)
        sizes: list[Entry] = [count, before, (n - count) * (n - count - 1) / n] if n else [None] * 3
        rows.append(
            [dataset, Phrase(f"{share:.0%}", share), *sizes, *rules, _greedy(study, greedy, count)]
        )
    header = ["Data set", "Share", "Separators", "With none", "Nothing cut"]
    header += ["Random", "Highest degree", "isolate"]
    yield Table("isolation", study.title, header, rows, [_NOTE], grouped=True)


def _by_rule(study: Study, runs: Runs) -> str:
    frames = [frame for run in runs if (frame := counts_of(study, run)) is not None]
    if not frames or len(frames) < len(runs):
        return gap(*runs)
    low, high = (fmean(fmean(it[name]) for it in frames) for name in ("reached", "at_most"))
    return between(low, high)


def _greedy(study: Study, runs: Runs, count: int) -> str:
    for run in runs:
        if (frame := counts_of(study, run)) is not None and 0 < count <= len(frame):
            left = between(frame["reached"][count - 1], frame["at_most"][count - 1])
            hurried = Phrase(f"{left} (time limit)", left.value, {**left.more, "note": "timeout"})
            return left if run["status"] == "ok" else hurried
    return gap(*runs)
