"""Real-world graphs at k = 5."""

from rrx.experiments import criteria
from rrx.experiments.rendering.study import Study
from rrx.experiments.restless import _real_world
from rrx.experiments.table import Table

CLAIMS = [
    *_real_world.common_claims(),
    criteria.budget(
        "At k = 5, reachability takes under a minute on each data set.",
        _real_world.pick("paper at k ≤ 5", _real_world.AT_MOST).narrowed({"k": 5}),
        60,
        over="dataset",
        points=_real_world.ENOUGH_DATA_SETS,
    ),
]


def exhibits(study: Study) -> list[Table]:
    return [_real_world.table(study, 3, k=5)]
