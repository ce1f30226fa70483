"""The candidates as goals in one network, and what a path or a refutation does to them."""

import numpy as np

from rrx.algorithms.engine.ledger import Batch, Ledger
from rrx.algorithms.engine.long_paths.goals import Goal
from rrx.algorithms.engine.long_paths.regions import places_in
from rrx.algorithms.engine.plan import Plan
from rrx.arrays import Ids, run_starts
from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.costs import Costs, through_links
from rrx.native.engine.long_paths.dominators import usable_links
from rrx.native.engine.long_paths.network import NO_PATH, Network
from rrx.native.engine.long_paths.unfolding import Unfolding


class Board:
    """What the sieve refutes never enters the network, so a miss costs one answer at most."""

    def __init__(self, plan: Plan, ledger: Ledger, batch: Batch, memory: int) -> None:
        """Raises MemoryError if the network would take more than `memory` bytes."""
        self._plan, self._ledger, watch = plan, ledger, plan.resources.watch
        self.most_hops = NO_PATH - 1 if plan.query.unlimited else min(ledger.most_hops, NO_PATH - 1)
        network = Unfolding(plan.walks, memory).run(plan.events.slots[batch.events].max(), watch)
        self._adopt(network.keeping(usable_links(network, watch))[0])
        self.spread_bounds(watch)
        network, ends = self.network, self.nodes(self.still_open(batch).events)
        hops = through_links(network, 1, network.lows, ends, -1, watch)
        self._adopt(network.keeping(hops <= self.most_hops)[0])

    def _adopt(self, network: Network) -> None:
        self.network = network
        self._arrivals = np.flatnonzero(network.events >= 0).astype(np.int32)
        self._events = network.events[self._arrivals]

    def spread_bounds(self, watch: Watch) -> None:
        """Carries each refutation on to the nodes that depend on it."""
        visits = Costs(self.network, 1, watch).of_nodes()
        self.network.raise_lows(np.arange(len(visits)), visits - (visits < NO_PATH))

    def nodes(self, events: Ids) -> Ids:
        """Of events that are still open."""
        return self._arrivals[self._events.searchsorted(events)]

    def still_open(self, batch: Batch) -> Batch:
        """The worthwhile candidates, each with the fewest hops that are not yet refuted."""
        places = places_in(self._events, batch.events)
        batch, places = batch[places >= 0], places[places >= 0]
        hops = np.maximum(self.network.lows_of(self._arrivals[places]), batch.hops)
        return self._ledger.worthwhile(Batch(batch.groups, batch.events, hops)[hops < NO_PATH])

    def goal(self, batch: Batch) -> tuple[Goal, bool]:
        """For the open candidates of one group, and whether it only breaks the objective's tie."""
        ledger, group = self._ledger, batch.groups[0]
        better = ledger.cost(batch)[0] < ledger.major[group]
        is_tie, most_hops = not better.any(), self.most_hops
        if self._plan.query.objective == "hops" and ledger.hops[group]:
            most_hops = int(ledger.hops[group]) - (not is_tie)
        elif is_tie:
            most_hops = int(ledger.hops[group]) - 1
        return Goal(self.nodes(batch.events if is_tie else batch.events[better]), most_hops), is_tie

    def refute(self, goal: Goal) -> None:
        self.network.raise_lows(goal.ends, goal.most_hops + 1)

    def record(self, path: Ids) -> None:
        """Takes a path of nodes, with all its beginnings."""
        start, events = -2 - int(self.network.events[path[0]]), self.network.events[path[1:]]
        found = Batch(self._plan.heads(events), events, np.arange(1, len(path), dtype=np.int32))
        found = self._ledger.worthwhile(found[self._plan.ends[found.groups]])
        self._ledger.record(found)
        for event, hops in zip(found.events.tolist(), found.hops.tolist(), strict=True):
            self._ledger.routes[event] = start, events[:hops]

    def best_of(self, found: Batch) -> Batch:
        """Of candidates with the hops of a path to each, the best that improves each group."""
        found = self._ledger.in_order(self._ledger.worthwhile(found[found.hops < NO_PATH]))
        return found[run_starts(found.groups)]
