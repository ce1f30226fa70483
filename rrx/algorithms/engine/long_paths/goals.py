"""What is asked about one open vertex, and how far each method has got with it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from rrx.algorithms.engine.long_paths.cases import BEAM_WIDTH, Case, Examiner
from rrx.algorithms.engine.long_paths.regions import Region, bytes_of, work_of
from rrx.arrays import Ids
from rrx.native.common.thresholds import threshold
from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.beam import bytes_per_width
from rrx.native.engine.long_paths.costs import LEAST_PRICE, through_links
from rrx.native.engine.long_paths.learning import Learner
from rrx.native.engine.long_paths.network import Network
from rrx.native.engine.long_paths.repair import Repair

FIRST_EFFORT = 2**15  # steps
_TASK_CONES = 16  # the memory that a task may take beside its beam, in cones
_SHORT_HOPS = 32  # up to which the search also tries for the fewest hops first
_SHORT_DIVISOR = 4  # and so many times less effort goes to that
_REPAIR_PASSES = 40  # over the cone, at least
_MOST_INHERITED_HOPS = 4  # in a price that one goal leaves to the next
_SEARCH_PASSES = 2  # over the network, which the search may spend before a cone is cut out
_SEARCH_SHARE = 0.05  # of the steps spent on cases, which it gets after that
_REPAIR_SHARE = 1.0  # likewise, at most
_LEAST_BELIEF = 0.05
_REPAIR_AFTER = 16  # cases, of which none was refuted, make that share whole


def task_bytes_of(network: Network) -> int:
    """The most memory that a task takes on the network, its facts aside."""
    return _TASK_CONES * bytes_of(network) + BEAM_WIDTH * bytes_per_width(network)


class Goal(NamedTuple):
    """Is there a path of at most so many hops to one of these arrivals at one vertex?"""

    ends: Ids  # nodes of the shared network, ascending
    most_hops: int


@dataclass(frozen=True)
class Shared:
    network: Network
    prices: Ids  # the last that served a goal, for the next to start from
    fact_bytes: int  # for one learner
    task_bytes: int  # for all else that one task holds


class Outcome(NamedTuple):
    steps: int
    path: Ids | None = None  # as nodes of the shared network
    apply: Callable[[], None] = lambda: None  # what the scheduler's thread must do to the pursuit


# It may run on any thread, with a learner that no other is using, and changes no Python object.
Task = Callable[[Learner, int], Outcome]


@dataclass
class _Cone:
    """The part of the network from which the goal can be reached."""

    region: Region
    cases: list[Case]  # the next to examine is last
    prices: Ids
    examining: int = 0  # cases that are under way
    examined: int = 0
    open_fraction: float = 1.0
    walk: Ids | None = None  # for a repair to start from


@dataclass(eq=False)
class Pursuit:
    """The work on a goal, which stays valid as the goal loses ends and hops."""

    shared: Shared
    goal: Goal
    watch: Watch  # its own, which stops its tasks once it is over
    spent: dict[str, int] = field(default_factory=lambda: {"search": 0, "cases": 0, "repair": 0})
    _cone: _Cone | None = None
    _is_cutting: bool = False  # it stays so if the cone is too large
    _repair_due: int = 0

    @property
    def is_refuted(self) -> bool:
        return self._cone is not None and not self._cone.cases and not self._cone.examining

    @property
    def bytes(self) -> int:
        if self._cone is None:
            return 0
        network, cases = self._cone.region.network, self._cone.cases
        walks = sum(len(case.walks) * (120 + case.walks[0].nbytes) for case in cases if case.walks)
        return 2 * bytes_of(network) + len(cases) * len(network.links) // 8 + walks

    def forget(self) -> None:
        self._cone = None

    def next_method(self) -> str:
        """The one that is furthest behind its share."""
        cone, behind = self._cone, {"search": self.spent["search"] - self._due("search")}
        if behind["search"] >= 0 and (cone.cases if cone is not None else not self._is_cutting):
            behind["cases"] = 0
        if cone is not None and cone.walk is not None:
            behind["repair"] = self.spent["repair"] - self._due("repair")
        return min(reversed(behind), key=behind.__getitem__)

    def _due(self, method: str) -> int:
        """The steps that the search or the repair should have had by now."""
        if method == "repair":
            return self._repair_due
        last = int(self.goal.ends[-1])
        until_goal = int(self.shared.network.link_starts[last + 1]) + 4 * last
        return threshold(_SEARCH_PASSES * until_goal, 0) + int(_SEARCH_SHARE * self.spent["cases"])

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
            return partial(self._repair, goal, cone, cone.walk, cone.prices, effort), effort
        cone.examining += 1
        return partial(self._examine, goal, cone, cone.cases.pop()), 64 * work

    def _search(self, goal: Goal, effort: int, learner: Learner, key: int) -> Outcome:
        """Short paths get a part of the effort, so that a larger k loses none of them."""
        before, path = learner.steps, None
        while path is None and (left := before + effort // _SHORT_DIVISOR - learner.steps) > 0:
            hops = int(self.shared.network.lows_of(goal.ends).min())
            if hops >= min(goal.most_hops, _SHORT_HOPS):
                break
            path = learner.search(goal.ends, hops, left, None, key, self.watch)
        if path is None:
            path = learner.search(goal.ends, goal.most_hops, effort, None, key, self.watch)
        return Outcome(learner.steps - before + 1, path)

    def _cut_cone(self, goal: Goal, _learner: Learner, _key: int) -> Outcome:
        network, barred = self.shared.network, self.shared.network.vertices[goal.ends[0]]
        lows = network.lows_of(np.arange(len(network.vertices)))
        hops = through_links(network, 1, lows, goal.ends, barred, self.watch)
        kept = hops <= goal.most_hops
        if task_bytes_of(network) * kept.mean() > self.shared.task_bytes:
            return Outcome(work_of(network))  # the search must do alone
        region = Region.of(network, kept)

        def apply() -> None:
            prices = self.shared.prices[region.vertices]
            self._cone = _Cone(region, [Case.whole(region.network, prices)], prices)
            self._is_cutting = False

        return Outcome(2 * work_of(network), None, apply)

    def _examine(
        self, goal: Goal, cone: _Cone, case: Case, _learner: Learner, _key: int
    ) -> Outcome:
        region, shared = cone.region, self.shared
        ends = _ends_in(region, goal)
        examiner = Examiner(region.network, ends, goal.most_hops, shared.fact_bytes, self.watch)
        finding = examiner.examine(case)

        def apply() -> None:
            cone.cases += finding.cases
            cone.examining, cone.examined = cone.examining - 1, cone.examined + 1
            cone.open_fraction -= 0 if finding.cases else case.fraction
            # The longer the cases stand, the likelier it is that a path exists.
            belief = max(cone.open_fraction, 0) ** 4 * min(cone.examined / _REPAIR_AFTER, 1)
            self._repair_due += int(_REPAIR_SHARE * max(belief, _LEAST_BELIEF) * finding.steps)
            if finding.walk is not None:
                cone.walk, cone.prices = finding.walk, finding.prices
            if not case.walks:
                shared.prices[region.vertices] = np.minimum(
                    finding.prices, _MOST_INHERITED_HOPS * LEAST_PRICE
                )

        path = None if finding.path is None else region.nodes[finding.path]
        return Outcome(finding.steps + 1, path, apply)

    def _repair(
        self,
        goal: Goal,
        cone: _Cone,
        walk: Ids,
        prices: Ids,
        effort: int,
        _learner: Learner,
        key: int,
    ) -> Outcome:
        region, ends = cone.region, _ends_in(cone.region, goal)
        if walk[-1] not in ends:
            return Outcome(effort // 4 + 1)
        repair = Repair(region.network, ends, walk, prices, goal.most_hops, key, self.watch)
        path = repair.run(effort)
        return Outcome(repair.steps + 1, None if path is None else region.nodes[path])


def _ends_in(region: Region, goal: Goal) -> Ids:
    ends = region.find(goal.ends)
    return ends[ends >= 0]
