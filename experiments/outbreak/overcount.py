"""What each source reaches by walks, against what it reaches by paths."""

from collections.abc import Iterator

import numpy as np

from rrx.experiments.outbreak._counts import between, counts_of, gap
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry, Phrase
from rrx.experiments.runs import Runs
from rrx.experiments.table import Table

_HEADS = ["By paths", "By walks", "Too many (%)", "Sources overcounted", "Worst source"]
_NOTE = (
    "Vertices reached, on average over all sources, which may leave at any time. Walks and paths "
    "have the same limit k. The worst source is the one with the largest excess that is certain. "
    "A range holds the truth where the time limit left pairs open."
)


def exhibits(study: Study) -> Iterator[Table]:
    rows: list[list[Entry]] = [
        [dataset, "none" if k is None else k, delta, *_compared(study, runs)]
        for (dataset, k, delta), runs in study.runs.by(
            "dataset", "problem.k", "problem.delta"
        ).items()
    ]
    header = ["Data set", "k", "Δ (s)", *_HEADS]
    yield Table("overcount", study.title, header, rows, [_NOTE], grouped=True)


def _compared(study: Study, runs: Runs) -> list[Entry]:
    frames = {bool(run.get("problem.walks")): counts_of(study, run) for run in runs}
    paths, walks = frames.get(False), frames.get(True)
    if paths is None or walks is None or not walks["reached"].equals(walks["at_most"]):
        return [gap(*runs), *[None] * (len(_HEADS) - 1)]
    low, high = paths["reached"].to_numpy(), paths["at_most"].to_numpy()
    walked = walks["reached"].to_numpy()
    worst = int(np.argmax(walked - high))
    excess = [100 * (walked.sum() - each.sum()) / max(each.sum(), 1) for each in (high, low)]
    over = between((walked > high).sum(), (walked > low).sum(), 0)
    return [
        between(low.mean(), high.mean()),
        Phrase(f"{walked.mean():.1f}", float(walked.mean())),
        between(*excess),
        Phrase(f"{over} of {len(walked)}", over.value, {**over.more, "out of": len(walked)}),
        f"{walked[worst]} for {between(low[worst], high[worst], 0)}",
    ]
