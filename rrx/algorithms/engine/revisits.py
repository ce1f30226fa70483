"""Removes the marks of events that a walk reaches only by coming back to their vertex.

Where many candidates fail on one such vertex, say a hub through which all early walks pass, the
search and the sieve would each try most of the graph to refute them. One more pass over walks that
avoid the vertex refutes them at once.
"""

from collections import Counter

import numpy as np

from rrx.algorithms.engine.incumbents import Batch
from rrx.algorithms.engine.plan import Plan
from rrx.native.engine.rules import MAY_PASS
from rrx.native.engine.walks import Walks

PRODUCTS_PER_ARC = 20  # that take as long as a pass over it
_SAMPLE = 16  # candidates whose walks are read


class RevisitPruner:
    """Finds vertices that the walks to hard candidates repeat, and unmarks what needs a repeat."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._checked_until: dict[int, int] = {}  # the last slot, for each vertex tried
        self._arcs_swept = 0

    def prune(self, batch: Batch, products: float) -> Batch:
        """The candidates that stay marked. All passes together cost less than `products` would."""
        walks, events = self._plan.walks, self._plan.events
        if walks.parents is None:
            return batch
        refuted_often = np.argsort(walks.low[batch.events] - batch.hops, kind="stable")
        sample = batch.events[refuted_often[:_SAMPLE]]
        slot = int(events.slots[sample].max())
        end = int(events.slot_starts[slot + 1])
        arcs = int(events.arc_starts[end])
        if PRODUCTS_PER_ARC * (self._arcs_swept + arcs + len(self._plan.roles)) <= products:
            repeats = Counter(vertex for event in sample for vertex in self._repeated(event))
            fresh = [v for v, _ in repeats.most_common() if self._checked_until.get(v, -1) < slot]
            if fresh and self._plan.walk_memory(end, arcs) < self._plan.resources.free_memory():
                self._unmark_revisits(fresh[0], slot)
                self._arcs_swept += arcs + len(self._plan.roles)
        return batch[walks.low[batch.events] > 0]

    def _repeated(self, event: int) -> list[int]:
        """The vertices that the event's shortest walk visits more than once."""
        walks, visits = self._plan.walks, Counter[int]()
        assert walks.parents is not None
        for _ in range(walks.low[event]):
            visits[int(self._plan.events.heads[event])] += 1
            event = walks.parents[event]
        return [vertex for vertex, count in visits.items() if count > 1]

    def _unmark_revisits(self, vertex: int, slot: int) -> None:
        plan, events = self._plan, self._plan.events
        roles = plan.roles.copy()
        roles[vertex] &= ~np.uint8(MAY_PASS)
        threads, watch = plan.resources.threads, plan.resources.watch
        first_visits = Walks(plan.rules(roles), False, (None, None), None, threads, watch)
        first_visits.cover(slot)
        own = events.by_vertex[events.vertex_starts[vertex] : events.vertex_starts[vertex + 1]]
        plan.walks.low[own[(events.slots[own] <= slot) & (first_visits.low[own] == 0)]] = 0
        self._checked_until[vertex] = slot
