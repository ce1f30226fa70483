"""How far `auto` gets with no limit on k, and on each data set as that limit rises and goes."""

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


_WAY = ("problem.settle", "hardware.threads", "time_limit")


def exhibits(study: Study) -> Iterator[Table]:
    if queries := study.runs.where(grid=lambda name: name != "data"):
        yield _decided(queries)
        if (slow := _slow(queries)).rows:
            yield slow
    yield _by_limit(study, study.runs.where(grid="data"))


def _decided(queries: Runs) -> Table:
    rows: list[list[Entry]] = []
    for way, runs in queries.by(*_WAY).items():
        decided, ran = runs.where(status="ok"), runs.where(status=["ok", "timeout"])
        left_open = sum(run.get("stats.undecided") or 0 for run in ran)
        times = [decided.estimate(), decided.estimate(aggregate="max")]
        rows.append([*way, len(decided), len(ran), len(runs) - len(ran), left_open, *times])
    header = ["settle", "Threads", "Limit (s)", "Decided", "Of", "Not run", "Vertices open"]
    header += ["Median (s)", "Slowest (s)"]
    note = "The times are those of the queries that were decided."
    return Table("decided", "Queries decided with no limit on k", header, rows, [note])


def _slow(queries: Runs) -> Table:
    ways = list(queries.by(*_WAY))
    rows: list[list[Entry]] = [
        [*query, *(_outcome(runs.where(dict(zip(_WAY, way, strict=True)))) for way in ways)]
        for query, runs in queries.by("dataset", "problem.delta", "problem.source").items()
        if runs.where(solve_s=lambda seconds: seconds >= 1)
    ]
    header = [
        "Data set",
        "Δ",
        "Source",
        *(f"{settle}, {threads} thr." for settle, threads, _ in ways),
    ]
    return Table("slow", "Seconds for the queries that take one or more", header, rows)


def _by_limit(study: Study, data: Runs) -> Table:
    limits = [k for (k,) in data.by("problem.k")]
    rows: list[list[Entry]] = []
    for (dataset,), runs in data.by("dataset").items():
        outcomes = [_outcome(runs.where({"problem.k": k})) for k in limits]
        last = list(runs)[-1]
        rows.append([dataset, last.get("n"), *outcomes, *_extent(study, last)])
    heads = ["No limit" if k is None else f"k ≤ {k}" for k in limits]
    return Table(
        "long_paths", study.title, ["Data set", "n", *heads, "Reached", "Hops"], rows, [_NOTE]
    )


def _outcome(runs: Runs) -> Entry:
    undecided = runs.values("stats.undecided")
    return f"{wording.number(max(undecided))} undecided" if undecided else runs.estimate()


def _extent(study: Study, run: Run) -> tuple[Entry, Entry]:
    if not run.get("answer_rows"):
        return run.get("answer_rows"), None
    return study.answer(run).select(reached=pl.col("hops").count(), most=pl.max("hops")).row(0)
