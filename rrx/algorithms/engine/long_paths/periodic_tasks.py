"""The tasks that serve all goals at once, and when each is due."""

from functools import partial

import numpy as np

from rrx.algorithms.engine.incumbents import Batch
from rrx.algorithms.engine.long_paths.goal_graph import GoalGraph
from rrx.algorithms.engine.long_paths.goals import SharedState, Task, TaskResult
from rrx.algorithms.engine.long_paths.regions import work_of
from rrx.arrays import Ids
from rrx.native.common.thresholds import threshold
from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.beam import Beam, bytes_per_width
from rrx.native.engine.long_paths.learning import Learner

_PROPAGATION_PASSES, _LEAST_PROPAGATION_PASSES = 200, 4  # between two, divided by the goals
_MOST_BEAM_WIDTH = 64
_LEAST_BEAM_GOALS = 4
_BEAM_SHARE = 0.1  # of all steps


class PeriodicTasks:
    """Decides when to propagate the bounds through the network, and when to run a beam search."""

    def __init__(self, goal_graph: GoalGraph, shared: SharedState, watch: Watch) -> None:
        self._goal_graph, self._shared, self.watch = goal_graph, shared, watch
        self._work = work_of(shared.network)
        self._beam_width, self._next_propagation = 0, 2 * self._work

    def propagate(self, steps: int, goals: int) -> list[Task]:
        """Returns the task, if it is due, that carries one goal's refutations on to the others."""
        if steps < self._next_propagation or goals < 2:
            return []
        passes = max(_LEAST_PROPAGATION_PASSES, _PROPAGATION_PASSES // goals)
        self._next_propagation = steps + self._work * passes
        return [self._propagate]

    def beam(self, steps: int, goals: int, batch: Batch) -> list[Task]:
        """Returns a beam search to all the candidates, whenever it can be twice as wide."""
        width = min(int(_BEAM_SHARE * steps) // self._work + 1, _MOST_BEAM_WIDTH)
        width = min(width, self._shared.task_bytes // bytes_per_width(self._shared.network))
        if width < max(1, 2 * self._beam_width) or goals < threshold(_LEAST_BEAM_GOALS, 1):
            return []
        self._beam_width = width
        return [partial(self._beam, width, batch, self._shared.multipliers.copy())]

    def _propagate(self, _learner: Learner, _key: int) -> TaskResult:
        self._goal_graph.propagate_bounds(self.watch)
        return TaskResult(0)

    def _beam(
        self, width: int, batch: Batch, multipliers: Ids, _learner: Learner, _key: int
    ) -> TaskResult:
        goal_graph = self._goal_graph
        beam = Beam(goal_graph.network, width, goal_graph.most_hops, self.watch)
        hops, prefixes = beam.run(multipliers, goal_graph.nodes(batch.events))

        def apply() -> None:
            order = np.argsort(batch.events)
            best = goal_graph.best_of(Batch(batch.groups, batch.events, hops))
            for prefix in prefixes[order[batch.events[order].searchsorted(best.events)]].tolist():
                self.watch.check()
                goal_graph.record(beam.path(prefix))

        return TaskResult(beam.steps, None, apply)
