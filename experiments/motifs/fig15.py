"""Large graphs with a small motif."""

from rrx.experiments import criteria
from rrx.experiments.criteria import Pick

LARGEST = {"algorithm": "paper", "dataset.n": 10**7, "dataset.degree": 200, "k": 5}

CLAIMS = [
    criteria.budget(
        "A billion edges at k = 5 take under 13 minutes and 100 GB.",
        Pick("paper at n = 10,000,000, d = 200 and k = 5", LARGEST),
        13 * 60,
        100,
    )
]
