"""Tables 3 and 4, which differ only in k."""

from rrx.experiments import criteria, published
from rrx.experiments.claims import Claim
from rrx.experiments.criteria import Pick
from rrx.experiments.rendering.comparison import Column, Item, Quotient, comparison, data_set_items
from rrx.experiments.rendering.study import Study
from rrx.experiments.runs import Runs, Where
from rrx.experiments.table import Table

# auto has no key `extraction`, and stands in the column of the better variant.
FINE = {"problem": "path", "algorithm.extraction": ["fine_grained", None]}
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
    Column("Memory (GB)", "memory_gb", FINE, key="peak_gb"),
]
ENOUGH_DATA_SETS = 3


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
            "Each value is the maximum over random sources and targets. Memory measured here "
            "includes the Python interpreter.",
        ],
    )


def pick(label: str, column: Column) -> Pick:
    return Pick(label, {**column.where, "algorithm": "paper"}, "max")


def extracting(label: str, column: Column) -> Pick:
    return pick(label, column).narrowed({"found": [True, None]})


def common_claims() -> list[Claim]:
    return [
        criteria.ratio(
            "At most k costs under twice exactly k on most data sets.",
            pick("at most k", AT_MOST),
            pick("exactly k", EXACTLY),
            most=2,
            over="dataset",
            scope="most",
            points=ENOUGH_DATA_SETS,
        ),
        criteria.ratio(
            "Fine-grained extraction beats self-reduction on real graphs.",
            extracting("self-reduction, where a path exists,", SELF_REDUCTION),
            extracting("fine-grained extraction", FINE_GRAINED),
            least=1.1,
            over="dataset",
            scope="most",
            points=ENOUGH_DATA_SETS,
        ),
    ]
