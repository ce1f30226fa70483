"""The fine-grained oracle against the FPT(k) algorithm of Casteigts et al."""

from rrx.experiments import criteria
from rrx.experiments.claims import Claim, Outcome
from rrx.experiments.criteria import Pick
from rrx.experiments.rendering.study import Study

FPT = Pick("casteigts", {"algorithm": "casteigts"})
PAPER = Pick("paper", {"algorithm": "paper"})
PATH, REACH = {"grid": "path"}, {"grid": "reach"}


def _slower_by_n(study: Study) -> Outcome:
    ratios = criteria.ratios(study, FPT.narrowed(REACH), PAPER.narrowed(REACH), "dataset.n")
    for_each_vertex = {(n, k): ratio.scaled(1 / n) for (n, k), ratio in ratios.items()}
    return criteria.verdict_on(for_each_vertex, 0.2, 5, "every", 2)


CLAIMS = [
    criteria.ratio(
        "For one path, FPT(k) takes about as long as the fine-grained oracle.",
        FPT.narrowed(PATH),
        PAPER.narrowed(PATH),
        least=1 / 3,
        most=3,
        points=2,
    ),
    Claim(
        "For reachability, FPT(k) is slower by a factor of n.",
        "The median time of casteigts divided by n times that of paper is from 0.2 to 5 at every "
        "n that was run (2 or more).",
        _slower_by_n,
    ),
]
