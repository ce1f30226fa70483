"""Exhaustive search against the algebraic algorithm."""

from rrx.experiments import published
from rrx.experiments.claims import Claim, Ruling
from rrx.experiments.judging import intervals
from rrx.experiments.judging.criteria import bounded, variation
from rrx.experiments.judging.quantities import ExhaustiveSearch, Pick
from rrx.experiments.judging.rulings import located, main, ruling, untested
from rrx.experiments.motifs import _items
from rrx.experiments.rendering.comparison import Column, Quotient, comparison
from rrx.experiments.rendering.study import Study
from rrx.experiments.runs import OPERATIONS, Runs
from rrx.experiments.table import Table

TOPOLOGIES = {"regular": "Regular", "powerlaw05": "α = −0.5", "powerlaw10": "α = −1"}
SEARCH = Column("Baseline (s)", "baseline_s", _items.BASELINE, "min")
ALGEBRAIC = Column("Algebraic (s)", "algebraic_s", {"algorithm": lambda name: name != "dfs"})
COLUMNS: list[Column | Quotient] = [
    SEARCH,
    ALGEBRAIC,
    Quotient("Speedup", "speedup", SEARCH, ALGEBRAIC),
]

REGULAR = {"dataset": "regular", "k": 5}
SKEWED = {"dataset": "powerlaw", "dataset.alpha": -1.0, "k": 5}
MEDIUM = {"dataset.n": 10**4}
PAPER_REGULAR = Pick("paper on regular graphs", REGULAR | {"algorithm": "paper"})
PAPER_SKEWED = Pick("paper at α = −1", SKEWED | {"algorithm": "paper"})
DFS_REGULAR = ExhaustiveSearch("dfs on regular graphs", REGULAR | {"problem": "colorful_path"})
DFS_SKEWED = ExhaustiveSearch("dfs at α = −1", SKEWED)
_GRAPHS = {"regular": REGULAR, "powerlaw05": SKEWED | {"dataset.alpha": -0.5}, "powerlaw10": SKEWED}
_WALKS = 10**8

PUBLISHED = Runs(
    _items.published_run(row, field, 5, 20, graph | variant | {"problem": "colorful_path"})
    for grid, graph in _GRAPHS.items()
    for row in _items.with_prefix(published.table("motifs", 3), grid)
    for field, variant in (
        ("algebraic_s", {"grid": grid}),
        ("baseline_s", {"grid": f"{grid}_search", **_items.BASELINE}),
    )
    if row[field]  # the paper names no limit for its one dash
)


def _walks_miss(study: Study) -> Ruling:
    runs = study.runs.where({"grid": "walks", "dataset.n": 1000, "k": 5})
    as_published = {"algorithm": "random_walk", "algorithm.walks": _WALKS, "algorithm.draw": "time"}
    walks = runs.where(as_published, status="ok")
    best = {run["seed"]: run["answer_digest"] for run in runs.where(status="ok", exact=True)}
    missed = [run["answer_digest"] != best[run["seed"]] for run in walks if run["seed"] in best]
    if not missed:
        return untested(runs)
    share = intervals.of_share(sum(missed), len(missed))
    measured = f"missed on {sum(missed)} of {len(missed)} instances, a share of {share.text()}"
    return ruling(share.within(0.5, None), measured, "They find it on most instances.")


CLAIMS = located(
    "§10.1, Table 3",
    [
        bounded(
            "On regular graphs, exhaustive search can compete.",
            DFS_REGULAR / PAPER_REGULAR,
            most=10,
            points=2,
        ),
        main(
            bounded(
                "On power-law graphs, the algebraic algorithm is far faster than search.",
                DFS_SKEWED / PAPER_SKEWED,
                least=10,
                scope="largest",
            )
        ),
        bounded(
            "With 100,000 edges at α = −1, the algebraic algorithm is 20,000 times as fast.",
            DFS_SKEWED.narrowed(MEDIUM, "and n = 10,000") / PAPER_SKEWED.narrowed(MEDIUM),
            least=20_000,
        ),
        bounded(
            "With 100,000 edges, search is 3,000 times slower at α = −1 than on regular graphs.",
            DFS_SKEWED.narrowed(MEDIUM, "and n = 10,000") / DFS_REGULAR.narrowed(MEDIUM),
            least=3000,
            of=OPERATIONS,
        ),
        bounded(
            "The algebraic algorithm is stable across topologies.",
            PAPER_SKEWED / PAPER_REGULAR,
            least=2 / 3,
            most=1.5,
            of=OPERATIONS,
            points=2,
        ),
        variation("The algebraic algorithm varies little between instances.", PAPER_REGULAR),
        bounded(
            "Exhaustive search fails on 1,000 edges at k = 10.",
            DFS_SKEWED.narrowed({"dataset.n": 100, "k": 10}, "with n = 100 and k = 10"),
            least=2 * 3600,  # the only time limit that the paper names
        ),
        Claim(
            "A hundred million random walks miss the optimum on 10,000 edges at k = 5.",
            "On more than half of the regular graphs, the path of random_walk with draw=time "
            "arrives later than the exact one, or there is none.",
            _walks_miss,
            timed=False,
            where="§9.1",
        ),
    ],
)


def exhibits(study: Study) -> list[Table]:
    rows = published.table("motifs", 3)
    items = [
        item
        for grid, label in TOPOLOGIES.items()
        for item in _items.generated(
            label,
            study.runs.where(grid=_items.family(grid)),
            _items.with_prefix(rows, grid),
            k=5,
            degree=20,
        )
    ]
    notes = [
        published.citation("motifs", 3),
        "Times to extract an optimal colourful path: the minimum of the repeats for the baseline "
        f"(dfs), and the maximum for the others. {_items.EDGES_NOTE}",
    ]
    title = "Table 3: exhaustive search against the algebraic algorithm"
    return [comparison("table3", title, "Graph", items, COLUMNS, published.WORKSTATION, notes)]
