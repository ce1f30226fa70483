"""The fine-grained oracle against the FPT(k) algorithm of Casteigts et al."""

from dataclasses import replace

from rrx.experiments.judging.criteria import bounded
from rrx.experiments.judging.quantities import Pick
from rrx.experiments.judging.rulings import located

FPT = Pick("casteigts", {"algorithm": "casteigts"})
PAPER = Pick("paper", {"algorithm": "paper"})
PATH, REACH = {"grid": "path"}, {"grid": "reach"}

CLAIMS = located(
    "§5.4, Figure 11",
    [
        bounded(
            "For one path, FPT(k) takes about as long as the fine-grained oracle.",
            FPT.narrowed(PATH) / PAPER.narrowed(PATH),
            least=1 / 3,
            most=3,
            points=2,
        ),
        bounded(
            "For reachability, FPT(k) is slower by a factor of n.",
            replace(FPT, per="n").narrowed(REACH, "for each vertex") / PAPER.narrowed(REACH),
            least=0.2,
            most=5,
            points=2,
        ),
    ],
)
