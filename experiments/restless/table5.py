"""Reachability in the SocioPatterns data."""

from rrx.experiments import criteria, published
from rrx.experiments.criteria import Pick
from rrx.experiments.rendering.comparison import Column, comparison
from rrx.experiments.rendering.study import Study
from rrx.experiments.restless import _real_world
from rrx.experiments.table import Table

PAPER = Pick("paper", {"algorithm": "paper"}, "max")
COLUMNS = [
    Column("n", "n", key="n"),
    Column("m", "m", key="m"),
    Column("τ", "tau", key="tau"),
    Column("Δ = 5 (s)", "delta5_s", {"delta": 5}),
    Column("Δ = 10 (s)", "delta10_s", {"delta": 10}),
]

CLAIMS = [
    criteria.ratio(
        "On real graphs too, twice the Δ takes less than twice the time.",
        PAPER.narrowed({"delta": 10}, "at Δ = 10"),
        PAPER.narrowed({"delta": 5}, "at Δ = 5"),
        most=1.9,
        over="dataset",
        points=_real_world.ENOUGH_DATA_SETS,
    ),
    criteria.budget(
        "Thiers13, with 37 million arcs, takes under an hour and 6 GB at k = 10.",
        PAPER.narrowed({"dataset": "thiers13", "k": 10}, "on Thiers13 at k ≤ 10"),
        3600,
        6,
        over="dataset",
    ),
]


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
