"""One thread against several."""

from rrx.experiments import published
from rrx.experiments.judging.criteria import bounded
from rrx.experiments.judging.quantities import Pick, Ratio
from rrx.experiments.judging.rulings import located, needing
from rrx.experiments.motifs import _items
from rrx.experiments.rendering.comparison import Column, Quotient, comparison
from rrx.experiments.rendering.study import Study
from rrx.experiments.runs import Runs, Where
from rrx.experiments.table import Table

DEGREES = {"sparse": 20, "dense": 200}
TASKS: dict[str, list[str | None]] = {
    "decision": ["none"],
    "extraction": ["self_reduction", "fine_grained", None],
}
ONE = {"hardware.threads": 1}
SEVERAL = {"threads": lambda threads: threads > 1}  # as granted, which may be fewer than asked


def _columns(task: str) -> list[Column | Quotient]:
    variant = {"algorithm.extraction": TASKS[task]}
    single = Column(f"{task.capitalize()}, one thread (s)", f"{task}_single_s", variant | ONE)
    multi = Column("Several (s)", f"{task}_multi_s", variant | SEVERAL)
    return [single, multi, Quotient("Speedup", f"{task}_speedup", single, multi)]


def _speedup(grid: str, several: Where = SEVERAL, words: str = "several") -> Ratio:
    deciding = {"algorithm": "paper", "algorithm.extraction": "none", "grid": grid}
    single = Pick(f"a decision on {grid} graphs with one thread", deciding | ONE)
    return single / Pick(f"one with {words}", {**deciding, **several})


def _rows(grid: str) -> list[dict[str, str]]:
    return [row for row in published.table("motifs", 4) if row["density"].lower().startswith(grid)]


PUBLISHED = Runs(
    _items.published_run(
        *(row, f"{task}_{column}_s", 8, degree),
        {"grid": grid, "algorithm.extraction": extractions[0]}
        | dict.fromkeys(("threads", "hardware.threads"), threads),
    )
    for grid, degree in DEGREES.items()
    for row in _rows(grid)
    for task, extractions in TASKS.items()
    for column, threads in (("single", 1), ("multi", 4))
)
CLAIMS = located(
    "§10.3, Table 4",
    [
        bounded("Threads speed up dense graphs.", _speedup("dense"), least=1.2, scope="largest"),
        bounded(
            "Threads help dense graphs more than sparse ones.",
            _speedup("dense") / _speedup("sparse"),
            least=1.05,
            cores=4,
            scope="largest",
        ),
        *(
            needing(
                "four cores",
                bounded(
                    f"Four threads make {grid} graphs up to {printed} times as fast.",
                    _speedup(grid, {"threads": 4}, "four"),
                    least=0.8 * printed,
                    scope="best",
                ),
            )
            for grid, printed in (("sparse", 1.9), ("dense", 2.7))
        ),
    ],
)


def exhibits(study: Study) -> list[Table]:
    items = []
    for grid, degree in DEGREES.items():
        runs = study.runs.where(grid=_items.family(grid))
        items += _items.generated(grid.capitalize(), runs, _rows(grid), 8, degree)
    notes = [
        published.citation("motifs", 4),
        "Each time is the maximum of the repeats. 'Several' is four threads in the paper, and here "
        f"as the last column says. {_items.EDGES_NOTE}",
    ]
    columns = [column for task in TASKS for column in _columns(task)]
    title = "Table 4: thread-level parallelism"
    return [comparison("table4", title, "Graph", items, columns, published.WORKSTATION, notes)]
