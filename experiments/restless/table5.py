"""Reachability in the SocioPatterns data."""

from rrx.experiments import published
from rrx.experiments.judging.criteria import bounded, budget
from rrx.experiments.judging.quantities import Pick
from rrx.experiments.judging.rulings import located, needing
from rrx.experiments.rendering.comparison import Column, comparison
from rrx.experiments.rendering.study import Study
from rrx.experiments.restless import _real_world
from rrx.experiments.runs import Runs
from rrx.experiments.table import Table

PAPER = Pick("paper", {"algorithm": "paper"}, _real_world.SAME_GRAPH)
COLUMNS = [
    Column("n", "n", key="n"),
    Column("m", "m", key="m"),
    Column("τ", "tau", key="tau"),
    Column("Δ = 5 (s)", "delta5_s", {"delta": 5}),
    Column("Δ = 10 (s)", "delta10_s", {"delta": 10}),
]

THIERS = PAPER.narrowed({"dataset": "thiers13"}, "on Thiers13")

PUBLISHED = Runs(
    published.run(row[f"delta{delta}_s"], {"dataset": row["name"], "k": 10, "delta": delta})
    for row in published.table("restless", 5)
    for delta in (5, 10)
)
CLAIMS = located(
    "§5.4, Table 5",
    [
        bounded(
            "On real graphs too, twice the Δ takes less than twice the time.",
            PAPER.narrowed({"delta": 10}, "at Δ = 10") / PAPER.narrowed({"delta": 5}, "at Δ = 5"),
            most=1.9,
            over="dataset",
            scope="typical",
            points=_real_world.ENOUGH_DATA_SETS,
        ),
        needing(
            "that data set, and an hour",
            budget(
                "Thiers13, with 37 million arcs, takes under an hour and 6 GB at k = 10.",
                THIERS.narrowed({"k": 10, "delta": 10}, "at k ≤ 10 and Δ = 10"),
                seconds=3600,
                gigabytes=6,
                over="dataset",
                cores=4,
            ),
        ),
    ],
)


def exhibits(study: Study) -> list[Table]:
    return [
        comparison(
            "table5",
            "Table 5: reachability by at most k vertices, published at k = 10",
            "Data set",
            _real_world.items(study.runs, 5, {"k": 10, "problem.exact": False}),
            COLUMNS,
            published.WORKSTATION,
            [published.citation("restless", 5), "Each time is the maximum over random sources."],
        )
    ]
