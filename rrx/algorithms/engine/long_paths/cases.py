"""Branch and price: a case of a goal is refuted by prices, yields a path, or is split in two.

Invariant: every path to the goal lies within one of its open cases. Only whole numbers decide
that a link or a case is dropped.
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
from rrx.native.engine.long_paths.costs import LEAST_PRICE, Costs, through_links
from rrx.native.engine.long_paths.dominators import usable_links
from rrx.native.engine.long_paths.learning import Learner
from rrx.native.engine.long_paths.network import NO_PATH, Network
from rrx.native.engine.long_paths.pricing import Pricing

_ROUNDS, _TRIAL_ROUNDS = 100, 12  # of pricing a case, and a half that may become one
_GAP = 1.0  # hops that further pricing could gain, and that are not worth it
_RECENT_WALKS = 60  # which a half inherits, beside those of the blend
_SEARCH_PASSES = 4
BEAM_WIDTH = 4
_WORTH_PRICING_AGAIN = 0.7  # the share of links that the prices may leave


class Case(NamedTuple):
    """In the numbers of the goal's cone."""

    kept_links: NDArray[np.uint8]  # packed, as many cases may wait
    prices: Ids  # to start from
    walks: list[Ids]
    patience: int = 1  # multiplies the search's effort, where no split was found
    fraction: float = 1.0  # of the goal, if each split were even

    @classmethod
    def whole(cls, cone: Network, prices: Ids) -> Self:
        return cls(np.packbits(np.ones(len(cone.links), np.bool_)), prices, [])


@dataclass
class Finding:
    """In the numbers of the goal's cone."""

    prices: Ids
    steps: int = 0
    path: Ids | None = None
    cases: list[Case] = field(default_factory=list)  # which take the place of the one examined
    walk: Ids | None = None  # with the largest share of the blend


class Examiner:
    def __init__(self, cone: Network, ends: Ids, most_hops: int, memory: int, watch: Watch) -> None:
        """For the paths of at most `most_hops` to the `ends`; facts take up to `memory` bytes."""
        self._cone, self._ends, self._most_hops = cone, ends, most_hops
        self._memory, self._watch = memory, watch

    def examine(self, case: Case) -> Finding:
        self._finding = finding = Finding(case.prices)
        kept = np.unpackbits(case.kept_links, count=len(self._cone.links)).view(np.bool_)
        region = Region.of(self._cone, kept)
        region = region.keeping(usable_links(region.network, self._watch))
        finding.steps += work_of(self._cone) + 3 * work_of(region.network)
        priced = self._priced(region, case.prices, case.walks, _ROUNDS)
        if priced is not None:
            finding.prices = priced.prices
            if not self._searched(priced, case.patience):
                finding.cases = self._split(priced, case)
            fraction = case.fraction / max(len(finding.cases), 1)
            finding.cases = [each._replace(fraction=fraction) for each in finding.cases]
        if finding.path is not None:  # a better path may lie in it too
            finding.cases = [case._replace(prices=finding.prices)]
        return finding

    def _priced(
        self, region: Region, prices: Ids, walks: list[Ids], rounds: int
    ) -> "_Priced | None":
        """None if that refutes the region, or finds a path."""
        ends = region.find(self._ends)
        if not len(ends := ends[ends >= 0]):
            return None
        most_hops = min(self._most_hops, len(region.vertices) - 1)
        costs = Costs(region.network, prices[region.vertices], self._watch)
        pricing = Pricing(
            costs, ends, [walk for walk in map(region.find, walks) if walk.min() >= 0]
        )
        pricing.improve(most_hops, _GAP, rounds)
        self._finding.steps += pricing.steps
        if pricing.path is not None:
            self._finding.path = region.nodes[pricing.path]
        if pricing.path is not None or pricing.refutes:
            return None
        prices = prices.copy()
        prices[region.vertices] = costs.prices
        return _Priced(region, ends, most_hops, costs, pricing, prices)

    def _searched(self, priced: "_Priced", patience: int) -> bool:
        """Whether a short search with the prices settles the case."""
        network, ends, watch = priced.region.network, priced.ends, self._watch
        beam = Beam(network, threshold(BEAM_WIDTH, 1), priced.most_hops, watch)
        hops, trails = beam.run(priced.costs.prices, ends)
        self._finding.steps += beam.steps
        path = beam.path(trails[hops.argmin()]) if hops.min() < NO_PATH else None
        del beam
        if path is None:
            learner = Learner(network, self._memory)
            effort = patience * threshold(_SEARCH_PASSES * work_of(network), 1)
            cheapest_first = ends[np.argsort(priced.costs.of_nodes()[ends], kind="stable")]
            path = learner.search(cheapest_first, self._most_hops, effort, priced.costs, 0, watch)
            self._finding.steps += learner.steps
        if path is not None:
            self._finding.path = priced.region.nodes[path]
        return path is not None or network.lows[ends].min() > self._most_hops

    def _split(self, priced: "_Priced", case: Case) -> list[Case]:
        """Tries each kind of split with a few rounds of pricing, and takes the better one."""
        region, costs = priced.region, priced.costs
        budget = int(costs.prices.sum(dtype=np.int64))
        budget -= LEAST_PRICE * (len(region.vertices) - 1 - priced.most_hops)
        totals = through_links(
            region.network, costs.prices, costs.of_nodes(), priced.ends, -1, self._watch
        )
        affordable = totals <= budget if budget < NO_PATH - 1 else np.ones(len(totals), np.bool_)
        walks, shares = priced.pricing.walks()
        if len(walks):
            self._finding.walk = region.nodes[walks[shares.argmax()]]
        worthwhile = (shares > 0) | (np.arange(len(walks), 0, -1) <= _RECENT_WALKS)
        walks, shares = [walks[at] for at in np.flatnonzero(worthwhile)], shares[worthwhile]
        self._finding.steps += 4 * work_of(region.network)
        unsplit = self._case(region, affordable, priced.prices, walks)
        if affordable.mean() < threshold(1, 0) * _WORTH_PRICING_AGAIN:
            return [unsplit]
        best, most_gain = [unsplit._replace(patience=2 * case.patience)], 0.0
        for halves in Splitter(region.network, priced.ends, costs.prices, walks, shares).splits():
            trials = [self._tried(priced, half, affordable) for half in halves]
            left = [trial for trial in trials if trial is not None]
            if len(left) < 2:
                return [each for _, each in left]
            if (gain := left[0][0] * left[1][0]) > most_gain:
                best, most_gain = [each for _, each in sorted(left, key=lambda t: -t[0])], gain
        return best

    def _tried(self, priced: "_Priced", half: Half, affordable: Mask) -> tuple[float, Case] | None:
        """The hops that a half may gain, and the case that it would be; None if it is settled."""
        region = priced.region.keeping(half.kept_links & affordable)
        walks = [priced.region.nodes[walk] for walk in half.walks]
        self._finding.steps += work_of(priced.region.network)
        trial = self._priced(region, priced.prices, walks, _TRIAL_ROUNDS)
        if trial is None:
            return None
        gain = min(trial.pricing.mixed_hops, priced.most_hops + 1) - priced.pricing.mixed_hops
        every = np.ones(len(region.links), np.bool_)
        return max(gain, 0.05), self._case(region, every, trial.prices, trial.pricing.walks()[0])

    def _case(self, region: Region, kept_links: Mask, prices: Ids, walks: list[Ids]) -> Case:
        kept = np.zeros(len(self._cone.links), np.bool_)
        kept[region.links[kept_links]] = True
        return Case(np.packbits(kept), prices, [region.nodes[walk] for walk in walks])


class _Priced(NamedTuple):
    region: Region
    ends: Ids
    most_hops: int
    costs: Costs
    pricing: Pricing
    prices: Ids  # of all the cone's vertices
