"""The two memory layouts."""

from rrx.experiments.judging.criteria import bounded
from rrx.experiments.judging.quantities import Pick
from rrx.experiments.judging.rulings import located, needing
from rrx.experiments.runs import MEMORY

GENF1 = Pick("genf1", {"algorithm": "paper", "algorithm.layout": "genf1"})
GENF2 = Pick("genf2", {"algorithm": "paper", "algorithm.layout": "genf2"})
MILLION = {"dataset.n": 10**5, "k": 8}
EXTRACTING = {"grid": "layouts"}

CLAIMS = located(
    "§10.4, Figure 13",
    [
        needing(
            "runs of minutes",
            bounded(
                "With a million edges, the layout genf-1 needs three times the memory of genf-2.",
                GENF1.narrowed(MILLION, "at n = 100,000 and k = 8, the graph included,")
                / GENF2.narrowed(MILLION),
                least=3,
                of=MEMORY,
            ),
        ),
        bounded(
            "The two layouts take the same time.",
            GENF1.narrowed(EXTRACTING) / GENF2.narrowed(EXTRACTING),
            least=2 / 3,
            most=1.5,
            points=2,
        ),
    ],
)
