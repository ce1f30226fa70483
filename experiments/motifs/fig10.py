"""Scalability on regular graphs."""

from rrx.experiments import criteria
from rrx.experiments.criteria import Pick

DECISION = Pick("the decision", {"algorithm": "paper", "algorithm.extraction": "none"})
EXTRACTION = Pick("extraction", {"algorithm": "paper", "algorithm.extraction": "self_reduction"})
EDGES = {"grid": "edges"}
MILLION = EDGES | {"dataset.n": 10**5, "k": 8}

CLAIMS = [
    criteria.slope(
        "Time is linear in the number of edges.", DECISION.narrowed(EDGES), "edges", 0.8, 1.2
    ),
    criteria.doubling(
        "Time doubles with the size of the motif.", DECISION.narrowed({"grid": "size"}), 1.7, 2.7
    ),
    criteria.slope(
        "With as many edges, a denser graph takes less time.",
        DECISION.narrowed({"grid": "degree"}),
        "dataset.degree",
        None,
        -0.05,
    ),
    criteria.steady(
        "Decision time varies little between instances.", DECISION.narrowed(EDGES), 1.5
    ),
    criteria.ratio(
        "Extraction time varies more than decision time.",
        EXTRACTION.narrowed(EDGES),
        DECISION.narrowed(EDGES),
        least=1.1,
        scope="most",
        points=2,
        of="spread",
    ),
    criteria.budget(
        "A million edges at k = 8 are decided in under two minutes.",
        DECISION.narrowed(MILLION, "at n = 100,000 and k = 8"),
        2 * 60,
    ),
    criteria.budget(
        "A path in a million edges at k = 8 is extracted in under 16 minutes.",
        EXTRACTION.narrowed(MILLION, "at n = 100,000 and k = 8"),
        16 * 60,
    ),
]
