"""Large graphs with a large motif."""

from rrx.experiments.judging.criteria import budget
from rrx.experiments.judging.quantities import Pick
from rrx.experiments.judging.rulings import located, needing

LARGEST = {"algorithm": "paper", "dataset.n": 10**6, "dataset.degree": 200, "k": 10}

CLAIMS = located(
    "§10.6, Figure 16",
    [
        needing(
            "hours on two cores",
            budget(
                "A hundred million edges at k = 10 take under 35 minutes and 10 GB.",
                Pick("paper at n = 1,000,000, d = 200 and k = 10", LARGEST),
                seconds=35 * 60,
                gigabytes=10,
                cores=24,
            ),
        )
    ],
)
