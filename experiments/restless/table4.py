"""Real-world graphs at k = 10."""

from functools import partial

from rrx.experiments.judging.criteria import bounded
from rrx.experiments.judging.rulings import located
from rrx.experiments.rendering.study import Study
from rrx.experiments.restless import _real_world
from rrx.experiments.restless._real_world import AT_MOST, ENOUGH_DATA_SETS, pick
from rrx.experiments.runs import MEMORY
from rrx.experiments.table import Table

# With no path there is nothing to extract. A run that timed out does not say.
SELF, FINE = (
    pick(label, column, 10).narrowed({"found": [True, None]})
    for label, column in (
        ("self-reduction", _real_world.SELF_REDUCTION),
        ("fine-grained extraction", _real_world.FINE_GRAINED),
    )
)
EPINIONS = {"dataset": "epinions"}
_on_data_sets = partial(bounded, over="dataset", points=ENOUGH_DATA_SETS)

PUBLISHED = _real_world.published_runs(4, k=10)
CLAIMS = located(
    "§5.4, Table 4",
    [
        _real_world.at_most_against_exactly(10),
        _on_data_sets(
            "At k = 10, fine-grained extraction beats self-reduction on real graphs.",
            SELF / FINE,
            least=1.1,
            scope="typical",
        ),
        _on_data_sets(
            "At k = 10, reachability takes under two hours on each data set.",
            pick("paper for at most 10 vertices", AT_MOST, 10),
            most=2 * 3600,
            cores=24,
            binding="thiers13",
        ),
        _on_data_sets(
            "At k = 10, each data set takes at most 14 GB.",
            FINE,
            most=14,
            of=MEMORY,
            binding="invs15",
        ),
        bounded(
            "On epinions at k = 10, fine-grained extraction is eight times as fast.",
            SELF.narrowed(EPINIONS, "on epinions") / FINE.narrowed(EPINIONS),
            least=6,
            over="dataset",
        ),
    ],
)


def exhibits(study: Study) -> list[Table]:
    return [_real_world.table(study, 4, k=10)]
