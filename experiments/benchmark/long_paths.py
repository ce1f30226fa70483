"""How far `auto` gets on each data set as the limit on k rises and goes."""

from collections.abc import Iterator

import polars as pl

from rrx.experiments.rendering import wording
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry
from rrx.experiments.runs import Run, Runs
from rrx.experiments.table import Table

_NOTE = (
    "Seconds to settle every vertex, or how many the time limit left undecided. The last two "
    "columns count the vertices with a proved path, and its most hops, at the last k."
)


def exhibits(study: Study) -> Iterator[Table]:
    limits = [k for (k,) in study.runs.by("problem.k")]
    rows: list[list[Entry]] = []
    for (dataset,), runs in study.runs.by("dataset").items():
        outcomes = [_outcome(runs.where({"problem.k": k})) for k in limits]
        last = list(runs)[-1]
        rows.append([dataset, last.get("n"), *outcomes, *_extent(study, last)])
    heads = ["No limit" if k is None else f"k ≤ {k}" for k in limits]
    yield Table(
        "long_paths", study.title, ["Data set", "n", *heads, "Reached", "Hops"], rows, [_NOTE]
    )


def _outcome(runs: Runs) -> Entry:
    undecided = runs.values("stats.undecided")
    return f"{wording.number(max(undecided))} undecided" if undecided else runs.estimate()


def _extent(study: Study, run: Run) -> tuple[Entry, Entry]:
    if not run.get("answer_rows"):
        return run.get("answer_rows"), None
    return study.answer(run).select(reached=pl.col("hops").count(), most=pl.max("hops")).row(0)
