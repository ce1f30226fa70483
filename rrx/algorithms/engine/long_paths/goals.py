"""Goals, each the question about one open vertex, and the tasks that work on one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from rrx.algorithms.engine.long_paths.branches import BEAM_WIDTH, Branch, BranchSolver
from rrx.algorithms.engine.long_paths.regions import Region, bytes_of, work_of
from rrx.arrays import Ids
from rrx.native.common.thresholds import threshold
from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.beam import bytes_per_width
from rrx.native.engine.long_paths.costs import LEAST_MULTIPLIER, through_links
from rrx.native.engine.long_paths.learning import Learner
from rrx.native.engine.long_paths.network import Network
from rrx.native.engine.long_paths.repair import Repair

FIRST_EFFORT = 2**15  # steps
_TASK_CONES = 16  # the memory that a task may take beside its beam, in cones
_SHORT_HOPS = 32  # up to which the search also tries for the fewest hops first
_SHORT_DIVISOR = 4  # and so many times less effort goes to that
_REPAIR_PASSES = 40  # over the cone, at least
_MOST_INHERITED_HOPS = 4  # in a multiplier that one goal leaves to the next
_SEARCH_PASSES = 2  # over the network, which the search may spend before a cone is cut out
_SEARCH_SHARE = 0.05  # of the steps spent on branches, which it gets after that
_LEAST_LIKELIHOOD = 0.05  # of a path; the repair gets that share of the branches' steps
_REPAIR_AFTER = 16  # branches, of which none was refuted, make that share whole


def task_bytes_of(network: Network) -> int:
    """The most memory that a task takes on the network, its nogoods aside."""
    return _TASK_CONES * bytes_of(network) + BEAM_WIDTH * bytes_per_width(network)


class Goal(NamedTuple):
    """The question whether a path of at most so many hops ends with one of a vertex's arrivals."""

    ends: Ids  # nodes of the shared network, ascending
    most_hops: int


@dataclass(frozen=True)
class SharedState:
    """The network, the multipliers and the memory allowances that all goals of a query share."""

    network: Network
    multipliers: Ids  # the last that served a goal, for the next to start from
    nogood_bytes: int  # for one learner
    task_bytes: int  # for all else that one task holds


class TaskResult(NamedTuple):
    """The steps that a task took, and what it found."""

    steps: int
    path: Ids | None = None  # as nodes of the shared network
    apply: Callable[[], None] = lambda: None  # what the scheduler's thread must do to the state


# It may run on any thread, with a learner that no other is using, and changes no Python object.
Task = Callable[[Learner, int], TaskResult]


@dataclass
class _Cone:
    """The part of the network from which the goal can be reached."""

    region: Region
    branches: list[Branch]  # the next to solve is last
    multipliers: Ids
    solving: int = 0  # branches that are under way
    solved: int = 0
    open_fraction: float = 1.0
    walk: Ids | None = None  # for a repair to start from


@dataclass(eq=False)
class GoalState:
    """The work done on a goal so far, which stays valid as the goal loses ends and hops."""

    shared: SharedState
    goal: Goal
    watch: Watch  # its own, which stops its tasks once it is over
    spent: dict[str, int] = field(default_factory=lambda: {"search": 0, "branches": 0, "repair": 0})
    _cone: _Cone | None = None
    _is_cutting: bool = False  # it stays so if the cone is too large
    _repair_due: int = 0

    @property
    def is_refuted(self) -> bool:
        return self._cone is not None and not self._cone.branches and not self._cone.solving

    @property
    def bytes(self) -> int:
        if self._cone is None:
            return 0
        network, branches = self._cone.region.network, self._cone.branches
        walks = sum(len(b.walks) * (120 + b.walks[0].nbytes) for b in branches if b.walks)
        return 2 * bytes_of(network) + len(branches) * len(network.links) // 8 + walks

    def forget(self) -> None:
        self._cone = None

    def next_method(self) -> str:
        """Returns the method that is furthest behind its share of the steps."""
        cone, behind = self._cone, {"search": self.spent["search"] - self._due("search")}
        if behind["search"] >= 0 and (cone.branches if cone is not None else not self._is_cutting):
            behind["branches"] = 0
        if cone is not None and cone.walk is not None:
            behind["repair"] = self.spent["repair"] - self._due("repair")
        return min(reversed(behind), key=behind.__getitem__)

    def _due(self, method: str) -> int:
        """The steps that the search or the repair should have had by now."""
        if method == "repair":
            return self._repair_due
        last = int(self.goal.ends[-1])
        until_goal = int(self.shared.network.link_starts[last + 1]) + 4 * last
        share = int(_SEARCH_SHARE * self.spent["branches"])
        return threshold(_SEARCH_PASSES * until_goal, 0) + share

    def task(self, method: str) -> tuple[Task, int]:
        """The method's next task, and a guess of its steps."""
        goal, cone = self.goal, self._cone
        earned = self.spent[method] if cone is None else min(self.spent[method], self._due(method))
        effort = max(threshold(FIRST_EFFORT, 1), earned // 2)
        if method == "search":
            return partial(self._search, goal, effort), effort
        if cone is None:
            self._is_cutting = True
            return partial(self._cut_cone, goal), 2 * work_of(self.shared.network)
        work = work_of(cone.region.network)
        if method == "repair" and cone.walk is not None:
            effort = max(effort, threshold(_REPAIR_PASSES, 0) * work)
            return partial(self._repair, goal, cone, cone.walk, cone.multipliers, effort), effort
        cone.solving += 1
        return partial(self._solve, goal, cone, cone.branches.pop()), 64 * work

    def _search(self, goal: Goal, effort: int, learner: Learner, key: int) -> TaskResult:
        """Runs the learning search, first for short paths so that a larger k loses none of them."""
        before, path = learner.steps, None
        while path is None and (left := before + effort // _SHORT_DIVISOR - learner.steps) > 0:
            hops = int(self.shared.network.lows_of(goal.ends).min())
            if hops >= min(goal.most_hops, _SHORT_HOPS):
                break
            path = learner.search(goal.ends, hops, left, None, key, self.watch)
        if path is None:
            path = learner.search(goal.ends, goal.most_hops, effort, None, key, self.watch)
        return TaskResult(learner.steps - before + 1, path)

    def _cut_cone(self, goal: Goal, _learner: Learner, _key: int) -> TaskResult:
        network, barred = self.shared.network, self.shared.network.vertices[goal.ends[0]]
        lows = network.lows_of(np.arange(len(network.vertices)))
        hops = through_links(network, 1, lows, goal.ends, barred, self.watch)
        kept = hops <= goal.most_hops
        if task_bytes_of(network) * kept.mean() > self.shared.task_bytes:
            return TaskResult(work_of(network))  # the search must do alone
        region = Region.of(network, kept)

        def apply() -> None:
            multipliers = self.shared.multipliers[region.vertices]
            self._cone = _Cone(region, [Branch.whole(region.network, multipliers)], multipliers)
            self._is_cutting = False

        return TaskResult(2 * work_of(network), None, apply)

    def _solve(
        self, goal: Goal, cone: _Cone, branch: Branch, _learner: Learner, _key: int
    ) -> TaskResult:
        region, shared = cone.region, self.shared
        ends = region.held(goal.ends)
        solver = BranchSolver(region.network, ends, goal.most_hops, shared.nogood_bytes, self.watch)
        result = solver.solve(branch)

        def apply() -> None:
            cone.branches += result.branches
            cone.solving, cone.solved = cone.solving - 1, cone.solved + 1
            cone.open_fraction -= 0 if result.branches else branch.fraction
            # The longer the branches stand, the likelier it is that a path exists.
            likelihood = max(cone.open_fraction, 0) ** 4 * min(cone.solved / _REPAIR_AFTER, 1)
            self._repair_due += int(max(likelihood, _LEAST_LIKELIHOOD) * result.steps)
            if result.walk is not None:
                cone.walk, cone.multipliers = result.walk, result.multipliers
            if not branch.walks:
                shared.multipliers[region.vertices] = np.minimum(
                    result.multipliers, _MOST_INHERITED_HOPS * LEAST_MULTIPLIER
                )

        path = None if result.path is None else region.nodes[result.path]
        return TaskResult(result.steps + 1, path, apply)

    def _repair(
        self,
        goal: Goal,
        cone: _Cone,
        walk: Ids,
        multipliers: Ids,
        effort: int,
        _learner: Learner,
        key: int,
    ) -> TaskResult:
        region, ends = cone.region, cone.region.held(goal.ends)
        if walk[-1] not in ends:
            return TaskResult(effort // 4 + 1)
        repair = Repair(region.network, ends, walk, multipliers, goal.most_hops, key, self.watch)
        path = repair.run(effort)
        return TaskResult(repair.steps + 1, None if path is None else region.nodes[path])
