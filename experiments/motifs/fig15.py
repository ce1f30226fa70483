"""Large graphs with a small motif."""

from rrx.experiments.judging.criteria import bounded, budget
from rrx.experiments.judging.quantities import Pick
from rrx.experiments.judging.rulings import located, needing

PAPER = Pick("paper at d = 200 and k = 5", {"algorithm": "paper", "dataset.degree": 200, "k": 5})

CLAIMS = located(
    "§10.6, Figure 15",
    [
        needing(
            "100 GB of memory",
            budget(
                "A billion edges at k = 5 take under 13 minutes and 100 GB.",
                PAPER.narrowed({"dataset.n": 10**7}, "with n = 10,000,000"),
                seconds=13 * 60,
                gigabytes=100,
                cores=24,
            ),
        ),
        # The input and the tables both grow as n, so their shares do not depend on it.
        needing(
            "runs of minutes",
            bounded(
                "On large graphs, the input takes over half of the memory.",
                PAPER.narrowed({"dataset.n": lambda n: n >= 10**5}, "with n ≥ 100,000"),
                least=0.5,
                of="input_share",
                scope="largest",
            ),
        ),
    ],
)
