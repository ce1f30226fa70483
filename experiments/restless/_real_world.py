"""Tables 3 and 4, which differ only in k."""

from rrx.experiments import published
from rrx.experiments.claims import Claim
from rrx.experiments.judging.criteria import bounded
from rrx.experiments.judging.quantities import Pick
from rrx.experiments.rendering.comparison import Column, Item, Quotient, comparison, data_set_items
from rrx.experiments.rendering.study import Study
from rrx.experiments.runs import MEMORY, OPERATIONS, Runs, Where
from rrx.experiments.table import Table

# auto has no key `extraction`, and stands in the column of the better variant.
FINE: dict[str, object] = {"problem": "path", "algorithm.extraction": ["fine_grained", None]}
EXACTLY = Column(
    "Reach, exactly k (s)", "reach_exact_s", {"problem": "reach", "problem.exact": True}
)
AT_MOST = Column("At most k (s)", "reach_at_most_s", {"problem": "reach", "problem.exact": False})
FINE_GRAINED = Column("Extract, fine-grained (s)", "extract_fine_grained_s", FINE)
SELF_REDUCTION = Column(
    "Self-reduction (s)",
    "extract_decision_s",
    {"problem": "path", "algorithm.extraction": "self_reduction"},
)
COLUMNS: list[Column | Quotient] = [
    EXACTLY,
    AT_MOST,
    Quotient("Ratio", "ratio", AT_MOST, EXACTLY),
    FINE_GRAINED,
    SELF_REDUCTION,
    Quotient("Speedup", "speedup", SELF_REDUCTION, FINE_GRAINED),
    Column("Memory (GB)", "memory_gb", FINE, key=MEMORY),
]
ENOUGH_DATA_SETS = 3
SAME_GRAPH = published.same_graph("restless")


def items(runs: Runs, number: int, setting: Where) -> list[Item]:
    sizes = {row["name"]: row for row in published.table("restless", 7)}
    rows = published.table("restless", number)
    settings = [
        {**setting, **{key: int(sizes[row["name"]][key]) for key in ("n", "m")}} for row in rows
    ]
    return data_set_items(runs, rows, settings)


def table(study: Study, number: int, k: int) -> Table:
    return comparison(
        f"table{number}",
        f"Table {number}: real-world graphs, published at k = {k} and Δ = 10",
        "Data set",
        items(study.runs, number, {"k": k, "delta": 10}),
        COLUMNS,
        published.COMPUTENODE,
        [
            published.citation("restless", number),
            "Each value is the maximum over random sources and targets that a path joins. Memory "
            "measured here leaves out the Python interpreter.",
        ],
    )


def published_runs(number: int, k: int) -> Runs:
    variants: dict[str, Where] = {
        EXACTLY.published: EXACTLY.where,
        AT_MOST.published: AT_MOST.where,
        FINE_GRAINED.published: FINE | {"algorithm.extraction": "fine_grained"},
        SELF_REDUCTION.published: SELF_REDUCTION.where,
    }
    return Runs(
        published.run(
            row[field], {**where, "dataset": row["name"], "k": k, MEMORY: float(row["memory_gb"])}
        )
        for row in published.table("restless", number)
        for field, where in variants.items()
    )


def pick(label: str, column: Column, k: int) -> Pick:
    return Pick(label, {**column.where, "algorithm": "paper", "k": k}, SAME_GRAPH)


def at_most_against_exactly(k: int) -> Claim:
    return bounded(
        f"On most data sets, at most {k} vertices cost under twice exactly {k}.",
        pick("at most k", AT_MOST, k) / pick("exactly k", EXACTLY, k),
        most=2,
        of=OPERATIONS,
        over="dataset",
        scope="typical",
        points=ENOUGH_DATA_SETS,
    )
