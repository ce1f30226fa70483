"""One thread against several."""

from rrx.experiments import criteria, published
from rrx.experiments.claims import Claim, Outcome
from rrx.experiments.criteria import Pick
from rrx.experiments.motifs import _items
from rrx.experiments.rendering.comparison import Column, Quotient, comparison
from rrx.experiments.rendering.study import Study
from rrx.experiments.runs import Estimate, Where
from rrx.experiments.table import Table

DEGREES = {"sparse": 20, "dense": 200}
TASKS = {"decision": ["none"], "extraction": ["self_reduction", None]}
ONE = {"hardware.threads": 1}
SEVERAL = {"threads": lambda threads: threads > 1}  # as granted, which may be fewer than asked


def _columns(task: str) -> list[Column | Quotient]:
    variant = {"algorithm.extraction": TASKS[task]}
    single = Column(f"{task.capitalize()}, one thread (s)", f"{task}_single_s", variant | ONE)
    multi = Column("Several (s)", f"{task}_multi_s", variant | SEVERAL)
    return [single, multi, Quotient("Speedup", f"{task}_speedup", single, multi)]


def _picks(grid: str, several: Where = SEVERAL, words: str = "several") -> tuple[Pick, Pick]:
    deciding = {"algorithm": "paper", "algorithm.extraction": "none", "grid": grid}
    return (
        Pick(f"a decision on {grid} graphs with one thread", deciding | ONE, "max"),
        Pick(f"one with {words}", {**deciding, **several}, "max"),
    )


def _dense_gains_more(study: Study) -> Outcome:
    sparse, dense = (criteria.ratios(study, *_picks(grid), "dataset.n") for grid in DEGREES)
    quotients: dict[tuple[int, ...], Estimate] = {
        at: dense[at] / sparse[at] for at in dense if at in sparse
    }
    return criteria.verdict_on(quotients, 1.05, None, "largest", 1)


CLAIMS = [
    criteria.ratio("Threads speed up dense graphs.", *_picks("dense"), least=1.2, scope="largest"),
    Claim(
        "Threads help dense graphs more than sparse ones.",
        "The speedup of a decision at d = 200 divided by that at d = 20 is at least 1.05 at the "
        "largest n that was run for both.",
        _dense_gains_more,
    ),
    *(
        criteria.ratio(
            f"Four threads make {grid} graphs up to {printed} times as fast.",
            *_picks(grid, {"threads": 4}, "four"),
            least=0.8 * printed,
            scope="some",
        )
        for grid, printed in (("sparse", 1.9), ("dense", 2.7))
    ),
]


def exhibits(study: Study) -> list[Table]:
    items = []
    for grid, degree in DEGREES.items():
        label = grid.capitalize()
        rows = [row for row in published.table("motifs", 4) if row["density"].startswith(label)]
        items += _items.generated(label, study.runs.where(grid=grid), rows, 8, degree)
    notes = [
        published.citation("motifs", 4),
        "Each time is the maximum of the repeats. 'Several' is four threads in the paper, and here "
        f"as the last column says. {_items.EDGES_NOTE}",
    ]
    columns = [column for task in TASKS for column in _columns(task)]
    title = "Table 4: thread-level parallelism"
    return [comparison("table4", title, "Graph", items, columns, published.WORKSTATION, notes)]
