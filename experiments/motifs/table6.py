"""Transport networks."""

from dataclasses import replace

from rrx.experiments import published
from rrx.experiments.judging.criteria import bounded
from rrx.experiments.judging.quantities import Pick
from rrx.experiments.judging.rulings import located
from rrx.experiments.motifs import _items
from rrx.experiments.motifs.table3 import ALGEBRAIC
from rrx.experiments.rendering.comparison import Column, comparison
from rrx.experiments.rendering.study import Study
from rrx.experiments.runs import Runs
from rrx.experiments.table import Table

# The published baseline first drops the vertices of other colours, which dfs does by pruning.
DFS = Pick("dfs with pruning", {"algorithm": "dfs"}, _items.SAME_GRAPH)
PAPER = Pick("paper", {"algorithm": "paper"}, _items.SAME_GRAPH)
COLUMNS = [
    Column("n", "n", key="n"),
    Column("Edges", "m", key="edges"),
    Column("τ", "t", key="tau"),
    Column("Baseline (s)", "baseline_s", DFS.where, "min"),
    ALGEBRAIC,
]

PUBLISHED = Runs(
    published.run(row[f"k{k}_{field}_s"], {"dataset": row["name"], "k": k, "algorithm": algorithm})
    for row in published.table("motifs", 6)
    for k in (5, 10)
    for field, algorithm in (("baseline", "dfs"), ("algebraic", "paper"))
)
CLAIMS = located(
    "§10.7, Table 6",
    [
        *(
            bounded(
                f"On transport networks at k = {k}, the algebraic algorithm beats search.",
                DFS.narrowed({"k": k}, f"at k = {k}") / PAPER.narrowed({"k": k}),
                least=1.1,
                over="dataset",
                points=2,
            )
            for k in (5, 10)
        ),
        *(
            bounded(
                f"At k = {k}, extraction takes at most {words} on each transport network.",
                PAPER.narrowed({"k": k}, f"at k = {k}"),
                most=seconds,
                over="dataset",
                points=2,
                cores=4,
                binding=slowest,
            )
            for k, words, seconds, slowest in (
                (5, "13 seconds", 13, "madrid_metro"),
                (10, "eight minutes", 8 * 60, "helsinki_bus"),
            )
        ),
    ],
)


def exhibits(study: Study) -> list[Table]:
    rows = published.table("motifs", 6)
    items = [
        replace(item, label=f"{item.label}, k = {k}")
        for k in (5, 10)
        for item in _items.real(
            study.runs.where(grid=f"k{k}"), _items.with_prefix(rows, f"k{k}"), k
        )
    ]
    notes = [
        published.citation("motifs", 6),
        "Times to extract an optimal path with a random motif: the minimum of the repeats for the "
        "baseline, and the maximum for the others. Here the baseline is dfs with pruning, which "
        "cuts more than the published one does. A published dash is a run of over two "
        f"hours. {_items.EDGES_NOTE}",
        _items.METRO_NOTE,
    ]
    title = "Table 6: transport networks"
    return [comparison("table6", title, "Network", items, COLUMNS, published.WORKSTATION, notes)]
