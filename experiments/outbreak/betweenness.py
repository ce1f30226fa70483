"""Each vertex's betweenness by walks, against its betweenness by paths."""

from collections.abc import Iterator

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rrx.experiments.outbreak._counts import gap
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry
from rrx.experiments.runs import Run, Runs
from rrx.experiments.table import Table

_TOP = 10
_HEADS = ["By paths", "By walks", "Difference (%)", "Rank correlation", f"Same top {_TOP}"]
_HEADS += ["Largest move"]
_NOTE = (
    "The first two figures are means over all vertices. The difference is the sum of each vertex's "
    "absolute difference, over the sum by paths. The correlation is Spearman's. The largest move "
    "gives the two ranks of the vertex whose rank changes most. A walk that passes a vertex twice "
    "counts once for it."
)


def exhibits(study: Study) -> Iterator[Table]:
    cases = study.runs.by("dataset", "problem.delta")
    rows = [[*case, *_compared(study, runs)] for case, runs in cases.items()]
    header = ["Data set", "Δ (s)", *_HEADS]
    yield Table("betweenness", study.title, header, rows, [_NOTE], grouped=True)


def _compared(study: Study, runs: Runs) -> list[Entry]:
    values = {
        bool(run.get("problem.walks")): _values(study, run) for run in runs.where(status="ok")
    }
    if len(values) < 2:
        return [gap(*runs), *[None] * (len(_HEADS) - 1)]
    paths, walks = values[False], values[True]
    means: list[Entry] = [f"{paths.mean():.1f}", f"{walks.mean():.1f}"]
    if not np.ptp(paths) or not np.ptp(walks):
        return [*means, *[None] * (len(_HEADS) - 2)]
    ranks = [pl.Series(each).rank(descending=True).to_numpy() for each in (paths, walks)]
    moved = int(np.argmax(abs(ranks[0] - ranks[1])))
    return [
        *means,
        f"{100 * abs(walks - paths).sum() / paths.sum():.1f}",
        f"{np.corrcoef(ranks)[0, 1]:.3f}",
        int(((ranks[0] <= _TOP) & (ranks[1] <= _TOP)).sum()),
        f"{ranks[0][moved]:g} to {ranks[1][moved]:g} of {len(paths)}",
    ]


def _values(study: Study, run: Run) -> NDArray[np.float64]:
    return np.array(study.summary(run, lambda: study.answer(run)["betweenness"].to_list()))
