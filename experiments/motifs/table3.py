"""Exhaustive search against the algebraic algorithm."""

from rrx.experiments import criteria, published
from rrx.experiments.claims import Claim, Outcome
from rrx.experiments.criteria import Pick
from rrx.experiments.motifs import _items
from rrx.experiments.rendering import wording
from rrx.experiments.rendering.comparison import Column, Quotient, comparison
from rrx.experiments.rendering.study import Study
from rrx.experiments.table import Table

TOPOLOGIES = {"regular": "Regular", "powerlaw05": "α = −0.5", "powerlaw10": "α = −1"}
SEARCH = Column("Baseline (s)", "baseline_s", _items.BASELINE, "min")
ALGEBRAIC = Column("Algebraic (s)", "algebraic_s", {"algorithm": lambda name: name != "dfs"})
COLUMNS: list[Column | Quotient] = [
    SEARCH,
    ALGEBRAIC,
    Quotient("Speedup", "speedup", SEARCH, ALGEBRAIC),
]

DFS = Pick("dfs", _items.BASELINE, "min")
PAPER = Pick("paper", {"algorithm": "paper"}, "max")
REGULAR, SKEWED = {"grid": "regular"}, {"grid": "powerlaw10"}
MEDIUM = {"dataset.n": 10**4, "k": 5}
_WALKS = 10**8


def _walks_miss(study: Study) -> Outcome:
    setting = {"grid": "walks", "status": "ok", "dataset.n": 1000, "k": 5}
    walks = study.runs.where(setting, algorithm="random_walk").where({"algorithm.walks": _WALKS})
    best = {run["seed"]: run["answer_digest"] for run in study.runs.where(setting, exact=True)}
    missed = [run["answer_digest"] != best[run["seed"]] for run in walks if run["seed"] in best]
    measured = f"missed on {sum(missed)} of {len(missed)} instances"
    if len(missed) < 3:
        return Outcome(None, f"too few finished runs of {wording.number(_WALKS)} walks: {measured}")
    return Outcome(2 * sum(missed) > len(missed), measured)


CLAIMS = [
    criteria.ratio(
        "On regular graphs, exhaustive search can compete.",
        DFS.narrowed(REGULAR, "on regular graphs"),
        PAPER.narrowed(REGULAR),
        most=10,
        points=2,
    ),
    criteria.ratio(
        "On power-law graphs, the algebraic algorithm is far faster.",
        DFS.narrowed(SKEWED, "at α = −1"),
        PAPER.narrowed(SKEWED),
        least=10,
        scope="largest",
    ),
    criteria.ratio(
        "With 100,000 edges at α = −1 it is twenty thousand times as fast.",
        DFS.narrowed(SKEWED | MEDIUM, "at α = −1, n = 10,000 and k = 5"),
        PAPER.narrowed(SKEWED | MEDIUM),
        least=20_000,
    ),
    criteria.ratio(
        "With 100,000 edges, exhaustive search is 3,000 times slower at α = −1 than when regular.",
        DFS.narrowed(SKEWED | MEDIUM, "at α = −1, n = 10,000 and k = 5"),
        DFS.narrowed(REGULAR | MEDIUM, "on regular graphs"),
        least=3000,
    ),
    criteria.ratio(
        "The algebraic algorithm is stable across topologies.",
        PAPER.narrowed(SKEWED, "at α = −1"),
        PAPER.narrowed(REGULAR, "on regular graphs"),
        least=2 / 3,
        most=1.5,
        points=2,
    ),
    criteria.steady(
        "The algebraic algorithm varies little between instances.",
        PAPER.narrowed(REGULAR, "on regular graphs"),
        1.5,
    ),
    criteria.never_ends(
        "Exhaustive search fails on 1,000 edges at k = 10.",
        DFS.narrowed({"grid": "long", "dataset.n": 100, "k": 10}, "at α = −1, n = 100 and k = 10"),
        2,  # the only time limit that the paper names
    ),
    Claim(
        "A hundred million random walks miss the optimum on 10,000 edges at k = 5.",
        "On more than half of 3 or more regular graphs, the path of random_walk arrives later "
        "than the exact one, or there is none.",
        _walks_miss,
        timed=False,
    ),
]


def exhibits(study: Study) -> list[Table]:
    rows = published.table("motifs", 3)
    items = [
        item
        for grid, label in TOPOLOGIES.items()
        for item in _items.generated(
            label, study.runs.where(grid=grid), _items.with_prefix(rows, grid), k=5, degree=20
        )
    ]
    notes = [
        published.citation("motifs", 3),
        "Times to extract an optimal colourful path: the minimum of the repeats for the baseline "
        f"(dfs), and the maximum for the others. {_items.EDGES_NOTE}",
    ]
    title = "Table 3: exhaustive search against the algebraic algorithm"
    return [comparison("table3", title, "Graph", items, COLUMNS, published.WORKSTATION, notes)]
