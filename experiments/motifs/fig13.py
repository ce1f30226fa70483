"""The two memory layouts."""

from rrx.experiments import criteria
from rrx.experiments.criteria import Pick

GENF1 = Pick("genf1", {"algorithm": "paper", "algorithm.layout": "genf1"})
GENF2 = Pick("genf2", {"algorithm": "paper", "algorithm.layout": "genf2"})

CLAIMS = [
    criteria.ratio(
        "genf-2 needs a third of the memory of genf-1 at k = 8.",
        GENF1.narrowed({"k": 8}, "at k = 8"),
        GENF2.narrowed({"k": 8}),
        least=3,
        scope="largest",
        of="work_gb",  # the interpreter would outweigh the tables of a small graph
    ),
    criteria.ratio(
        "The two layouts take the same time.", GENF1, GENF2, least=2 / 3, most=1.5, points=2
    ),
]
