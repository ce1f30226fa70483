"""Real-world graphs at k = 10."""

from rrx.experiments import criteria
from rrx.experiments.rendering.study import Study
from rrx.experiments.restless import _real_world
from rrx.experiments.table import Table

EPINIONS = {"dataset": "epinions", "k": 10}

CLAIMS = [
    *_real_world.common_claims(),
    criteria.budget(
        "At k = 10, reachability takes under two hours and 14 GB on each data set.",
        _real_world.pick("paper at k ≤ 10", _real_world.AT_MOST).narrowed({"k": 10}),
        2 * 3600,
        14,
        over="dataset",
        points=_real_world.ENOUGH_DATA_SETS,
    ),
    criteria.ratio(
        "On epinions at k = 10, fine-grained extraction is eight times as fast.",
        _real_world.pick("self-reduction", _real_world.SELF_REDUCTION).narrowed(
            EPINIONS, "on epinions at k = 10"
        ),
        _real_world.pick("fine-grained extraction", _real_world.FINE_GRAINED).narrowed(EPINIONS),
        least=6,
        over="dataset",
    ),
]


def exhibits(study: Study) -> list[Table]:
    return [_real_world.table(study, 4, k=10)]
