"""Branch and price: a Lagrangian bound refutes a *branch*, finds a path in it, or splits it.

Invariant: every path to the goal lies within one of its open branches. Only whole numbers decide
that a link or a branch is dropped.
"""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from rrx.algorithms.engine.long_paths.regions import Region, work_of
from rrx.algorithms.engine.long_paths.splits import Half, Splitter
from rrx.arrays import Ids, Mask
from rrx.native.common.thresholds import threshold
from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.beam import Beam
from rrx.native.engine.long_paths.costs import LEAST_MULTIPLIER, Costs, through_links
from rrx.native.engine.long_paths.dominators import usable_links
from rrx.native.engine.long_paths.lagrangian import LagrangianBound
from rrx.native.engine.long_paths.learning import Learner
from rrx.native.engine.long_paths.network import NO_PATH, Network

_ROUNDS, _TRIAL_ROUNDS = 100, 12  # of bounding a branch, and a half that may become one
_GAP = 1.0  # hops that further rounds could gain, and that are not worth it
_RECENT_WALKS = 60  # which a half inherits, beside those of the LP's solution
_SEARCH_PASSES = 4
BEAM_WIDTH = 4
_WORTH_BOUNDING_AGAIN = 0.7  # the share of links that the multipliers may leave


class Branch(NamedTuple):
    """A part of a goal's paths, given by the links that they may use, in the cone's numbers."""

    kept_links: NDArray[np.uint8]  # packed, as many branches may wait
    multipliers: Ids  # to start from
    walks: list[Ids]
    patience: int = 1  # multiplies the search's effort, where no split was found
    fraction: float = 1.0  # of the goal, if each split were even

    @classmethod
    def whole(cls, cone: Network, multipliers: Ids) -> Self:
        return cls(np.packbits(np.ones(len(cone.links), np.bool_)), multipliers, [])


@dataclass
class BranchResult:
    """What solving one branch gave, in the numbers of the goal's cone."""

    multipliers: Ids
    steps: int = 0
    path: Ids | None = None
    branches: list[Branch] = field(default_factory=list)  # which take the place of the one solved
    walk: Ids | None = None  # with the largest share in the LP's solution


class BranchSolver:
    """Solves one branch: bounds it, searches it briefly, and splits it if it stays open."""

    def __init__(self, cone: Network, ends: Ids, most_hops: int, memory: int, watch: Watch) -> None:
        """Seeks paths of at most `most_hops` to the `ends`, with `memory` bytes for nogoods."""
        self._cone, self._ends, self._most_hops = cone, ends, most_hops
        self._memory, self._watch = memory, watch

    def solve(self, branch: Branch) -> BranchResult:
        self._result = result = BranchResult(branch.multipliers)
        kept = np.unpackbits(branch.kept_links, count=len(self._cone.links)).view(np.bool_)
        region = Region.of(self._cone, kept)
        region = region.keeping(usable_links(region.network, self._watch))
        result.steps += work_of(self._cone) + 3 * work_of(region.network)
        bounded = self._bounded(region, branch.multipliers, branch.walks, _ROUNDS)
        if bounded is not None:
            result.multipliers = bounded.multipliers
            if not self._searched(bounded, branch.patience):
                result.branches = self._split(bounded, branch)
            fraction = branch.fraction / max(len(result.branches), 1)
            result.branches = [each._replace(fraction=fraction) for each in result.branches]
        if result.path is not None:  # a better path may lie in it too
            result.branches = [branch._replace(multipliers=result.multipliers)]
        return result

    def _bounded(
        self, region: Region, multipliers: Ids, walks: list[Ids], rounds: int
    ) -> "_Bounded | None":
        """Computes the region's Lagrangian bound; returns None if it refutes it or finds a path."""
        if not len(ends := region.held(self._ends)):
            return None
        most_hops = min(self._most_hops, len(region.vertices) - 1)
        costs = Costs(region.network, multipliers[region.vertices], self._watch)
        inside = [walk for walk in map(region.find, walks) if walk.min() >= 0]
        lagrangian = LagrangianBound(costs, ends, inside)
        lagrangian.improve(most_hops, _GAP, rounds)
        self._result.steps += lagrangian.steps
        if lagrangian.path is not None:
            self._result.path = region.nodes[lagrangian.path]
        if lagrangian.path is not None or lagrangian.refutes:
            return None
        multipliers = multipliers.copy()
        multipliers[region.vertices] = costs.multipliers
        return _Bounded(region, ends, most_hops, costs, lagrangian, multipliers)

    def _searched(self, bounded: "_Bounded", patience: int) -> bool:
        """Whether a short search with the multipliers settles the branch."""
        network, ends, watch = bounded.region.network, bounded.ends, self._watch
        beam = Beam(network, threshold(BEAM_WIDTH, 1), bounded.most_hops, watch)
        hops, prefixes = beam.run(bounded.costs.multipliers, ends)
        self._result.steps += beam.steps
        path = beam.path(prefixes[hops.argmin()]) if hops.min() < NO_PATH else None
        del beam
        if path is None:
            learner = Learner(network, self._memory)
            effort = patience * threshold(_SEARCH_PASSES * work_of(network), 1)
            cheapest_first = ends[np.argsort(bounded.costs.of_nodes()[ends], kind="stable")]
            path = learner.search(cheapest_first, self._most_hops, effort, bounded.costs, 0, watch)
            self._result.steps += learner.steps
        if path is not None:
            self._result.path = bounded.region.nodes[path]
        return path is not None or network.lows[ends].min() > self._most_hops

    def _split(self, bounded: "_Bounded", branch: Branch) -> list[Branch]:
        """Tries each kind of split with a few rounds of bounding, and takes the better one."""
        region, costs = bounded.region, bounded.costs
        budget = int(costs.multipliers.sum(dtype=np.int64))
        budget -= LEAST_MULTIPLIER * (len(region.vertices) - 1 - bounded.most_hops)
        totals = through_links(
            region.network, costs.multipliers, costs.of_nodes(), bounded.ends, -1, self._watch
        )
        affordable = totals <= budget if budget < NO_PATH - 1 else np.ones(len(totals), np.bool_)
        walks, shares = bounded.lagrangian.walks()
        if len(walks):
            self._result.walk = region.nodes[walks[shares.argmax()]]
        worthwhile = (shares > 0) | (np.arange(len(walks), 0, -1) <= _RECENT_WALKS)
        walks, shares = [walks[at] for at in np.flatnonzero(worthwhile)], shares[worthwhile]
        self._result.steps += 4 * work_of(region.network)
        unsplit = self._branch(region, affordable, bounded.multipliers, walks)
        if affordable.mean() < threshold(1, 0) * _WORTH_BOUNDING_AGAIN:
            return [unsplit]
        best, most_gain = [unsplit._replace(patience=2 * branch.patience)], 0.0
        splitter = Splitter(region.network, bounded.ends, costs.multipliers, walks, shares)
        for halves in splitter.splits():
            trials = [self._tried(bounded, half, affordable) for half in halves]
            left = [trial for trial in trials if trial is not None]
            if len(left) < 2:
                return [each for _, each in left]
            if (gain := left[0][0] * left[1][0]) > most_gain:
                best, most_gain = [each for _, each in sorted(left, key=lambda t: -t[0])], gain
        return best

    def _tried(
        self, bounded: "_Bounded", half: Half, affordable: Mask
    ) -> tuple[float, Branch] | None:
        """The hops that a half may gain, and the branch that it would be; None if it is settled."""
        region = bounded.region.keeping(half.kept_links & affordable)
        walks = [bounded.region.nodes[walk] for walk in half.walks]
        self._result.steps += work_of(bounded.region.network)
        trial = self._bounded(region, bounded.multipliers, walks, _TRIAL_ROUNDS)
        if trial is None:
            return None
        gain = min(trial.lagrangian.lp_hops, bounded.most_hops + 1) - bounded.lagrangian.lp_hops
        every, walks = np.ones(len(region.links), np.bool_), trial.lagrangian.walks()[0]
        return max(gain, 0.05), self._branch(region, every, trial.multipliers, walks)

    def _branch(
        self, region: Region, kept_links: Mask, multipliers: Ids, walks: list[Ids]
    ) -> Branch:
        kept = np.zeros(len(self._cone.links), np.bool_)
        kept[region.links[kept_links]] = True
        return Branch(np.packbits(kept), multipliers, [region.nodes[walk] for walk in walks])


class _Bounded(NamedTuple):
    """A region whose Lagrangian bound has not settled it."""

    region: Region
    ends: Ids
    most_hops: int
    costs: Costs
    lagrangian: LagrangianBound
    multipliers: Ids  # of all the cone's vertices
