"""Extraction, and the effect of topology."""

from rrx.experiments.judging.criteria import bounded, variation
from rrx.experiments.judging.quantities import Pick
from rrx.experiments.judging.rulings import located, main, needing

# With no path there is nothing to extract. A run that timed out does not say.
EXTRACTING = {"algorithm": "paper", "grid": "extraction", "found": [True, None]}
FINE = Pick("fine-grained extraction", EXTRACTING | {"algorithm.extraction": "fine_grained"})
SELF = Pick("self-reduction", EXTRACTING | {"algorithm.extraction": "self_reduction"})
TOPOLOGY = Pick("paper", {"algorithm": "paper", "grid": "topology"})
LARGE = {"k": 10, "dataset.n": 10**6}

CLAIMS = located(
    "§5.4, Figure 10",
    [
        main(
            bounded(
                "Fine-grained extraction of a path beats self-reduction.",
                SELF / FINE,
                least=1.1,
                scope="largest",
            )
        ),
        needing(
            "days on two cores",
            bounded(
                "With 10^8 edges, fine-grained extraction is up to four times as fast.",
                SELF.narrowed(LARGE, "at m = 100,000,000 and k = 10") / FINE.narrowed(LARGE),
                least=3,
            ),
        ),
        variation("Fine-grained extraction varies less between instances.", SELF, FINE),
        bounded(
            "Extraction takes about as long with colours as without.",
            FINE.narrowed({}, "with a motif") / FINE.narrowed({"grid": "plain"}, "without"),
            least=2 / 3,
            most=1.5,
            points=2,
        ),
        bounded(
            "Time does not depend on the topology.",
            TOPOLOGY.narrowed({"dataset": "powerlaw"}, "on power-law graphs")
            / TOPOLOGY.narrowed({"dataset": "regular"}, "on regular graphs"),
            least=2 / 3,
            most=1.5,
            points=2,
        ),
        needing(
            "over 100 GB of memory",
            bounded(
                "The sieve scales to a billion edges at k = 10.",
                FINE.narrowed({"k": 10, "dataset.n": 10**7}, "at m = 1,000,000,000 and k = 10"),
                most=10 * 3600,  # the paper's own time limit
                cores=24,
            ),
        ),
    ],
)
