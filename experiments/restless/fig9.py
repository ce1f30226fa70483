"""Scalability on power-law graphs."""

from rrx.experiments import criteria
from rrx.experiments.criteria import Pick

PAPER = Pick("paper", {"algorithm": "paper"})
DFS = Pick("dfs", {"algorithm": "dfs"})
BY_EDGES = PAPER.narrowed({"grid": "edges"})
LONG = {"grid": "length", "k": lambda k: k >= 10}
AS_PUBLISHED = {"dataset.n": 1000, "dataset.degree": 100}

CLAIMS = [
    criteria.slope("Time is linear in the number of edges.", BY_EDGES, "m", 0.8, 1.2),
    # The cost is 2^k k, which grows by 2.1 to 2.5 a step over the published range.
    criteria.doubling("Time doubles with k.", PAPER.narrowed({"grid": "length"}), 1.7, 2.7),
    criteria.slope(
        "Time grows less than linearly with Δ.",
        PAPER.narrowed({"grid": "waiting"}),
        "delta",
        None,
        0.9,
    ),
    criteria.slope(
        "With as many edges, a denser graph takes less time.",
        PAPER.narrowed({"grid": "density"}),
        "dataset.degree",
        None,
        -0.05,
    ),
    criteria.steady("The sieve's time varies little between instances.", BY_EDGES, 1.5),
    criteria.ratio(
        "Exhaustive search varies more between instances than the sieve.",
        DFS.narrowed({"grid": "length"}),
        PAPER.narrowed({"grid": "length"}),
        least=2,
        over="k",
        scope="most",
        points=3,
        of="spread",
    ),
    criteria.ratio(
        "Exhaustive search fails on power-law graphs, where the sieve does not.",
        DFS.narrowed(LONG, "at k ≥ 10"),
        PAPER.narrowed(LONG),
        least=3,
        over="k",
    ),
    criteria.never_ends(
        "Exhaustive search gives no answer within ten hours at k ≥ 10.",
        DFS.narrowed(LONG | AS_PUBLISHED, "at k ≥ 10, n = 1,000 and d = 100"),
        10,
    ),
    criteria.ratio(
        "Exhaustive search is efficient on sparse regular graphs.",
        DFS.narrowed({"grid": "sparse"}, "on regular graphs of degree 10"),
        PAPER.narrowed({"grid": "sparse"}),
        most=1,
    ),
    criteria.budget(
        "Ten million edges at k = 10 take under 20 minutes and 2 GB.",
        BY_EDGES.narrowed({"k": 10, "m": 10**7}, "at m = 10,000,000 and k = 10"),
        20 * 60,
        2,
    ),
]
