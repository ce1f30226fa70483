"""A candidate is an arrival at which a best path might end; this module lists them best first.

An event (one way to arrive at a vertex) is a candidate if some walk ends with it. The search or the
sieve then decides whether a path does too. A *group* holds the candidates for one row of the
answer, and its *incumbent* is the best path proved so far. A group is *open* while it has unread
candidates that might beat its incumbent.
"""

import numpy as np

from rrx.algorithms.engine.incumbents import Batch, Incumbents
from rrx.algorithms.engine.plan import Plan
from rrx.algorithms.engine.sorting import sorted_order
from rrx.arrays import Ids, Ticks, offsets_of
from rrx.clock import NO_LIMIT


class Candidates:
    """This holds each group's sorted candidates, how far they are read, and the incumbents."""

    def __init__(self, plan: Plan) -> None:
        self._plan, query, events = plan, plan.query, plan.events
        self._wanted = plan.per_copy(plan.ends)
        self._least_hops = query.max_hops if query.exactly_k else 1
        self._ranks: Ticks | None = None
        self._listed: Ids | None = events.by_vertex
        starts = events.vertex_starts
        self.by_vertex = query.output != "path" or query.target is not None
        first_cost = plan.objective.costs[0]
        if first_cost != "arrival" and not (first_cost == "hops" and query.exactly_k):
            starts = self._sort_all()
        elif not self.by_vertex:
            starts = np.array([0, len(events.heads)], np.int32)
            self._listed = None
            if events.longest_trip:
                order = sorted_order(plan.resources.watch, events.arrivals[events.slots])
                self._listed = order.astype(np.int32)
        self._cursors, self._ends = starts[:-1].copy(), starts[1:]
        self.open = np.flatnonzero(plan.ends if self.by_vertex else [True]).astype(np.int32)
        self.answers = len(self.open)
        ranks = None if plan.objective.span is None else self._ranks
        self.incumbents = Incumbents(plan, len(self._ends), query.max_hops, ranks)
        # No candidate still to be taken costs less than this.
        self.frontier = np.full(len(self._ends), np.iinfo(np.int64).min)

    def take(self, width: int) -> Batch:
        """Returns the next `width` candidates of each open group, and all that tie with them."""
        batch = self._read(self._cursors, width)
        np.maximum.at(self.frontier, batch.groups, self.incumbents.cost(batch)[0])
        self.open = self.open[self._cursors[self.open] < self._ends[self.open]]
        return batch

    def peek_all(self) -> Batch:
        """Returns all that `take` has yet to give for the open groups, without moving on."""
        return self._read(self._cursors.copy(), 2**31)

    def _read(self, cursors: Ids, width: int) -> Batch:
        walks, lists = self._plan.walks, (cursors, self._ends, self._listed, self._ranks)
        groups, events = walks.take(self.open, *lists, self._wanted, self._least_hops, width)
        return Batch(groups, events, np.maximum(walks.low[events], self._least_hops))

    def close_settled(self) -> None:
        """Stops reading the groups whose unread candidates cannot beat their incumbent."""
        self.open = self.open[self.incumbents.major[self.open] > self.frontier[self.open]]
        if self._plan.query.settle == "reached":
            self.open = self.open[self.incumbents.hops[self.open] == 0]

    def _sort_all(self) -> Ids:
        """Sorts the marked events by an objective other than arrival, and returns the offsets."""
        plan, watch = self._plan, self._plan.resources.watch
        plan.walks.finish()
        events = np.flatnonzero(plan.walks.low).astype(np.int32)
        plan.resources.require_memory(8 * len(plan.walks.low) + 64 * len(events), "this objective")
        events = events[self._wanted[plan.events.heads[events]]]
        if plan.copies is not None:
            events = events[plan.waiting(events) <= plan.copies.limits[plan.heads(events)]]
        arrivals = plan.arrivals(events)
        if plan.objective.span is None:
            self._ranks = plan.walks.low.astype(np.int64)
        else:
            self._ranks = np.full(len(plan.walks.low), NO_LIMIT)
            waiting = plan.waiting(events)
            order = sorted_order(watch, waiting, arrivals)
            is_new = (np.diff(waiting[order]) != 0) | (np.diff(arrivals[order]) != 0)
            self._ranks[events[order]] = offsets_of(is_new)[: len(events)]
        groups = plan.heads(events) if self.by_vertex else np.zeros_like(events)
        self._listed = events[sorted_order(watch, groups, self._ranks[events], arrivals)]
        counts = np.bincount(groups, minlength=plan.query.n if self.by_vertex else 1)
        return offsets_of(counts).astype(np.int32)
