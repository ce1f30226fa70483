"""Large graphs with a large motif."""

from rrx.experiments.criteria import Pick, budget

CLAIMS = [
    budget(
        "A hundred million edges at k = 10 take under 35 minutes and 10 GB.",
        Pick(
            "paper at n = 1,000,000, d = 200 and k = 10",
            {"algorithm": "paper", "dataset.n": 10**6, "dataset.degree": 200, "k": 10},
        ),
        seconds=35 * 60,
        gigabytes=10,
    )
]
