"""Finds paths by extending known ones, so that late goals need not start again from the source.

A task keeps the beginning of a known path, and runs a beam search on from there, in which the
beginning's vertices are very costly. That reaches many goals at once. The walk to a goal that it
reaches only by repeating a few vertices is then handed to `Repair`.
"""

from functools import partial

import numpy as np

from rrx.algorithms.engine.incumbents import Batch
from rrx.algorithms.engine.long_paths.branches import BEAM_WIDTH
from rrx.algorithms.engine.long_paths.goal_graph import GoalGraph
from rrx.algorithms.engine.long_paths.goals import SharedState, Task, TaskResult
from rrx.algorithms.engine.long_paths.regions import work_of
from rrx.arrays import Ids
from rrx.draws import Draws
from rrx.native.common.thresholds import threshold
from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.beam import Beam, bytes_per_width
from rrx.native.engine.long_paths.costs import LEAST_MULTIPLIER
from rrx.native.engine.long_paths.learning import Learner
from rrx.native.engine.long_paths.network import NO_PATH
from rrx.native.engine.long_paths.repair import Repair

_KEPT_PATHS = 20  # those that get furthest
_MOST_DROPPED_LOG = 6  # up to 2 to this power hops are dropped from the end of a known path
_REPEAT_COST = 1024 * LEAST_MULTIPLIER
_REPAIR_STEPS = 2**20  # at least; one repair in r gets r times as many, up to 32
_SHARE_PER_GOAL, _MOST_SHARE = 0.01, 0.3  # of all steps
_REWARD = 8  # further tasks, which follow one that has settled something


class Extension:
    """The known paths that get furthest, and the steps that extending them has earned."""

    def __init__(self, goal_graph: GoalGraph, shared: SharedState, watch: Watch) -> None:
        self._goal_graph, self._shared, self._watch = goal_graph, shared, watch
        self._paths: list[Ids] = []
        self._spent = self._earned = 0  # steps of its share, and tasks beyond that
        self._guess = 8 * work_of(shared.network) + threshold(_REPAIR_STEPS, 64)
        self._fits = 2 * BEAM_WIDTH * bytes_per_width(shared.network) <= shared.task_bytes

    def offer(self, path: Ids) -> None:
        """Keeps the path, given as nodes, in place of the one that gets least far."""
        self._paths = sorted(self._paths, key=lambda each: -each[-1])[: _KEPT_PATHS - 1]
        self._paths.insert(0, path)

    def is_due(self, steps: int, goals: int) -> bool:
        """Whether it has had less than its share of so many steps, which grows with the goals."""
        has_share = self._spent + self._guess <= min(_SHARE_PER_GOAL * goals, _MOST_SHARE) * steps
        return self._fits and bool(self._paths) and (has_share or self._earned > 0)

    def task(self, batch: Batch) -> Task:
        """The next task, for the open candidates in `batch`."""
        is_charged, self._earned = not self._earned, max(self._earned - 1, 0)
        self._spent += is_charged * self._guess
        wanted = self._goal_graph.served_by_any_path(batch)
        return partial(
            self._extend, [*self._paths], wanted, self._shared.multipliers // 2, is_charged
        )

    def _extend(
        self,
        paths: list[Ids],
        batch: Batch,
        multipliers: Ids,
        is_charged: bool,
        _learner: Learner,
        key: int,
    ) -> TaskResult:
        goal_graph, draws = self._goal_graph, Draws(key, "extension")
        network, ends = goal_graph.network, goal_graph.nodes(batch.events)
        if not len(ends):
            return TaskResult(1)
        which, back, patience = draws.below(2**20, 3) / 2**20
        path = paths[int(len(paths) * which**2)]
        kept = path[: max(0, len(path) - 1 - int(2 ** (_MOST_DROPPED_LOG * back))) + 1]
        costs = multipliers + LEAST_MULTIPLIER + draws.below(LEAST_MULTIPLIER, len(multipliers))
        costs[network.vertices[kept[:-1]]] = _REPEAT_COST
        beam = Beam(network, BEAM_WIDTH, goal_graph.most_hops - (len(kept) - 1), self._watch)
        costs, prefixes = beam.extend(costs, int(kept[-1]))

        def walk_to(node: int) -> Ids:
            return np.append(kept[:-1], beam.path(prefixes[node]))

        steps, repeats = beam.steps + len(costs), costs[ends] // _REPEAT_COST
        groups = np.unique(batch.groups[repeats == 0], return_index=True)[1]
        found = [walk_to(node) for node in ends[repeats == 0][groups]]
        if len(near := np.flatnonzero((repeats > 0) & (costs[ends] < NO_PATH))):
            end = ends[near[np.argmin(repeats[near] + draws.below(3, len(near)))], None]
            hops = goal_graph.most_hops
            repair = Repair(network, end, walk_to(end[0]), 2 * multipliers, hops, key, self._watch)
            if (
                repaired := repair.run(int(threshold(_REPAIR_STEPS, 64) / (patience + 1 / 32)))
            ) is not None:
                found.append(repaired)
            steps += repair.steps
        furthest = np.flatnonzero((costs < _REPEAT_COST) & (network.events >= 0))[-1:]
        further = [walk_to(node) for node in furthest if node > paths[-1][-1]]

        def apply() -> None:
            self._spent += is_charged * (steps - self._guess)
            if found:
                self._earned = _REWARD
            for path in found:
                goal_graph.record(path)
            for path in further + found[-1:]:
                self.offer(path)

        return TaskResult(steps, None, apply)
