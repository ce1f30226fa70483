"""Real-world graphs at k = 5."""

from rrx.experiments.judging.criteria import bounded
from rrx.experiments.judging.rulings import located
from rrx.experiments.rendering.study import Study
from rrx.experiments.restless import _real_world
from rrx.experiments.restless._real_world import ENOUGH_DATA_SETS, EXACTLY, pick
from rrx.experiments.table import Table

PUBLISHED = _real_world.published_runs(3, k=5)
CLAIMS = located(
    "§5.4, Table 3",
    [
        _real_world.at_most_against_exactly(5),
        # For at most k, the table's own time for Thiers13 is 73 s.
        bounded(
            "At k = 5, reachability takes under a minute on each data set.",
            pick("paper for exactly 5 vertices", EXACTLY, 5),
            most=60,
            over="dataset",
            points=ENOUGH_DATA_SETS,
            cores=24,
            binding="thiers13",
        ),
    ],
)


def exhibits(study: Study) -> list[Table]:
    return [_real_world.table(study, 3, k=5)]
