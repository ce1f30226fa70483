"""Scalability on power-law graphs."""

from rrx.experiments.judging.criteria import bounded, growth, variation
from rrx.experiments.judging.quantities import ExhaustiveSearch, Pick
from rrx.experiments.judging.rulings import located, main, needing
from rrx.experiments.runs import MEMORY, TIME

PAPER = Pick("paper", {"algorithm": "paper"})
BY_EDGES, BY_LENGTH = (PAPER.narrowed({"grid": grid}) for grid in ("edges", "length"))
LONG = {"dataset": "powerlaw", "dataset.n": 1000, "dataset.degree": 100, "k": lambda k: k >= 10}
LONG_SEARCH = ExhaustiveSearch("dfs at k ≥ 10, n = 1,000 and d = 100", LONG)
TEN_MILLION = PAPER.narrowed(
    {"grid": ["edges", "largest"], "dataset.n": 10**5}, "at m = 10,000,000"
)


def _side_by_side(grid: str, words: str = "") -> tuple[Pick, Pick]:
    return Pick("dfs", {"algorithm": "dfs"}).narrowed({"grid": grid}, words), PAPER.narrowed(
        {"grid": grid}
    )


_SPARSE_DFS, _SPARSE_PAPER = _side_by_side("sparse", "on regular graphs of degree 10")

CLAIMS = located(
    "§5.4, Figure 9",
    [
        main(
            growth(
                "The sieve's time is linear in the number of edges.",
                *(BY_EDGES, "m", 0.8, 1.2),
                over="dataset.n",
            )
        ),
        # The cost is 2^k k, which grows by 2.1 to 2.5 a step over the published range.
        main(growth("The sieve's time doubles with k.", BY_LENGTH, "k", 1.7, 2.7)),
        # The paper puts these two down to the processor, and not to the number of products.
        growth(
            "Time grows less than linearly with Δ.",
            *(PAPER.narrowed({"grid": "waiting"}), "delta", None, 0.9),
            of=TIME,
        ),
        growth(
            "With as many edges, a denser graph takes less time.",
            *(PAPER.narrowed({"grid": "density"}), "dataset.degree", None, -0.05),
            of=TIME,
        ),
        variation("The sieve's time varies little between instances.", BY_EDGES),
        variation(
            "Exhaustive search varies more between instances than the sieve.",
            *_side_by_side("variance"),
            over="k",
        ),
        main(
            bounded(
                "Exhaustive search fails on power-law graphs, where the sieve does not.",
                LONG_SEARCH / BY_LENGTH.narrowed(LONG),
                least=3,
                over="k",
            )
        ),
        bounded(
            "Exhaustive search gives no answer within ten hours at k ≥ 10.",
            LONG_SEARCH,
            least=10 * 3600,
            over="k",
        ),
        bounded(
            "Exhaustive search is efficient on sparse regular graphs.",
            _SPARSE_DFS / _SPARSE_PAPER,
            most=1,
        ),
        needing(
            "up to half an hour a run on two cores",
            bounded(
                "Ten million edges at k = 10 take under 20 minutes.",
                TEN_MILLION.narrowed({"k": 10}, "and k = 10"),
                most=20 * 60,
                cores=4,
            ),
        ),
        # Two tables take turns, whatever the length.
        bounded(
            "Ten million edges take under 2 GB.",
            TEN_MILLION.narrowed({"k": lambda k: k >= 4}, "and k ≥ 4"),
            most=2,
            of=MEMORY,
        ),
    ],
)
