"""Extraction, and the effect of topology."""

from rrx.experiments import criteria
from rrx.experiments.criteria import Pick

# With no path there is nothing to extract. A run that timed out does not say.
EXTRACTING = {"algorithm": "paper", "grid": "extraction", "found": [True, None]}
FINE = Pick("fine-grained extraction", EXTRACTING | {"algorithm.extraction": "fine_grained"})
SELF = Pick("self-reduction", EXTRACTING | {"algorithm.extraction": "self_reduction"})
TOPOLOGY = {"algorithm": "paper", "grid": "topology"}
LARGE = {"k": 10, "m": 10**8}

CLAIMS = [
    criteria.ratio(
        "Fine-grained extraction beats self-reduction.", SELF, FINE, least=1.1, scope="largest"
    ),
    criteria.ratio(
        "With a hundred million edges it is up to four times as fast.",
        Pick("self-reduction at m = 100,000,000 and k = 10", {**SELF.where, **LARGE}, "max"),
        FINE.narrowed(LARGE),
        least=3,
    ),
    criteria.ratio(
        "Fine-grained extraction varies less between instances.",
        SELF,
        FINE,
        least=1.1,
        scope="most",
        points=2,
        of="spread",
    ),
    criteria.ratio(
        "Time does not depend on the topology.",
        Pick("paper on power-law graphs", TOPOLOGY | {"dataset": "powerlaw"}),
        Pick("paper on regular graphs", TOPOLOGY | {"dataset": "regular"}),
        least=2 / 3,
        most=1.5,
        points=2,
    ),
    criteria.budget(
        "The sieve scales to a billion edges at k = 10.",
        FINE.narrowed({"k": 10, "m": 10**9}, "at m = 1,000,000,000 and k = 10"),
        10 * 3600,  # the paper's own time limit
        256,  # and the memory of its compute node
    ),
]
