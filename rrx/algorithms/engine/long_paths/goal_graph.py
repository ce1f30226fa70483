"""Connects the candidates of a query with the nodes of its network."""

import numpy as np

from rrx.algorithms.engine.incumbents import Batch, Incumbents
from rrx.algorithms.engine.long_paths.goals import Goal
from rrx.algorithms.engine.long_paths.regions import places_in
from rrx.algorithms.engine.plan import Plan
from rrx.arrays import Ids, run_starts
from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.costs import Costs, through_links
from rrx.native.engine.long_paths.dominators import usable_links
from rrx.native.engine.long_paths.network import NO_PATH, Network
from rrx.native.engine.long_paths.unfolding import Unfolding


class GoalGraph:
    """The network of one query, in which the open goals lie and through which they share bounds.

    Its bounds come from exact methods only. So a path that the sieve misses costs one answer, and
    cannot spread to the goals that depend on it.
    """

    def __init__(self, plan: Plan, incumbents: Incumbents, batch: Batch, memory: int) -> None:
        """Builds the network, or raises MemoryError if that takes more than `memory` bytes."""
        self._plan, self._incumbents, watch = plan, incumbents, plan.resources.watch
        self.most_hops = min(NO_PATH if plan.query.unlimited else incumbents.most_hops, NO_PATH - 1)
        network = Unfolding(plan.walks, memory).run(plan.events.slots[batch.events].max(), watch)
        self._adopt(network.keeping(usable_links(network, watch))[0])
        self.propagate_bounds(watch)
        network, ends = self.network, self.nodes(self.still_open(batch).events)
        hops = through_links(network, 1, network.lows, ends, -1, watch)
        self._adopt(network.keeping(hops <= self.most_hops)[0])

    def _adopt(self, network: Network) -> None:
        self.network = network
        self._arrivals = np.flatnonzero(network.events >= 0).astype(np.int32)
        self._events = network.events[self._arrivals]

    def propagate_bounds(self, watch: Watch) -> None:
        """Carries each refutation on to the nodes that depend on it."""
        visits = Costs(self.network, 1, watch).of_nodes()
        self.network.raise_lows(np.arange(len(visits)), visits - (visits < NO_PATH))

    def nodes(self, events: Ids) -> Ids:
        """Returns the nodes of events that are still open."""
        return self._arrivals[self._events.searchsorted(events)]

    def still_open(self, batch: Batch) -> Batch:
        """The worthwhile candidates, each with the fewest hops that are not yet refuted."""
        places = places_in(self._events, batch.events)
        batch, places = batch[places >= 0], places[places >= 0]
        hops = np.maximum(self.network.lows_of(self._arrivals[places]), batch.hops)
        return self._incumbents.worthwhile(Batch(batch.groups, batch.events, hops)[hops < NO_PATH])

    def served_by_any_path(self, batch: Batch) -> Batch:
        """The candidates that would beat their incumbents with any number of hops."""
        hops = np.full_like(batch.hops, min(self._incumbents.most_hops, NO_PATH))
        return self._incumbents.worthwhile(Batch(batch.groups, batch.events, hops))

    def goal(self, batch: Batch) -> tuple[Goal, bool]:
        """Returns the goal of one group's open candidates, and whether it only breaks a tie."""
        incumbents, group = self._incumbents, batch.groups[0]
        better = incumbents.cost(batch)[0] < incumbents.major[group]
        is_tie, most_hops = not better.any(), self.most_hops
        if self._plan.objective.costs[0] == "hops" and incumbents.hops[group]:
            most_hops = int(incumbents.hops[group]) - (not is_tie)
        elif is_tie:
            most_hops = int(incumbents.hops[group]) - 1
        return Goal(self.nodes(batch.events if is_tie else batch.events[better]), most_hops), is_tie

    def refute(self, goal: Goal) -> None:
        self.network.raise_lows(goal.ends, goal.most_hops + 1)

    def record(self, path: Ids) -> None:
        """Records a path of nodes, and each of its prefixes, with the incumbents."""
        start, events = -2 - int(self.network.events[path[0]]), self.network.events[path[1:]]
        found = Batch(self._plan.heads(events), events, np.arange(1, len(path), dtype=np.int32))
        found = self._incumbents.worthwhile(found[self._plan.ends[found.groups]])
        self._incumbents.record(found)
        for event, hops in zip(found.events.tolist(), found.hops.tolist(), strict=True):
            self._incumbents.witnesses[event] = start, events[:hops]

    def best_of(self, found: Batch) -> Batch:
        """Returns the best of the found candidates for each group whose incumbent it beats."""
        found = self._incumbents.in_order(self._incumbents.worthwhile(found[found.hops < NO_PATH]))
        return found[run_starts(found.groups)]
