"""Lists paths or cycles in batches, in an order that does not depend on the threads.

Each thread lists a stretch of the tasks into a batch of its own. Only the batch of the earliest
stretch is handed on, and a later one waits once it is full, so the memory is bounded.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rrx import verify
from rrx.arrays import Ids, Offsets, offsets_of
from rrx.graph import Arcs, Graph
from rrx.native.common.thresholds import threshold
from rrx.native.routes.listing import Lister
from rrx.native.routes.workers import do_each
from rrx.query import Query
from rrx.resources import Resources
from rrx.routes import planning

_BATCH_ROWS, _BYTES_PER_ROW = 2**16, 20
_MOST_TASKS = 1024  # in a stretch


class Batch(NamedTuple):
    """Whole paths, one after another.

    Attributes:
        hops: Those of each path.
        arcs: Those of all paths.
        edges: The id of the edge that makes each arc.
        counts: If each path stands for its route, how many paths that has.
    """

    hops: Ids
    arcs: Arcs
    edges: Offsets
    counts: list[int] | None


class Listing:
    """The verified batches of the first `limit` paths, or of one path for each route.

    Attributes:
        listed: How many were handed out.
        has_more: Whether the limit left one out.
        unfinished: Whether the time limit ended the listing.
    """

    def __init__(
        self,
        graph: Graph,
        query: Query,
        shape: planning.Shape,
        resources: Resources,
        limit: int | None,
        by_route: bool,
    ) -> None:
        self.listed, self.has_more, self.unfinished = 0, False, False
        self._graph, self._shape, self._resources = graph, shape, resources
        self._query = replace(query, max_hops=query.max_hops + shape.closed)
        self._limit, self._by_route = limit, by_route
        plan, self._arcs, usable = planning.planned(graph, query, shape, resources)
        self._plan, self._edges = plan, np.flatnonzero(usable)
        has_goals, rows = planning.has_goals(query, shape), threshold(_BATCH_ROWS, 4)
        if limit is not None:
            rows = min(rows, 2 * limit + 1)
        self._listers = planning.workers_for(
            plan,
            resources,
            lambda room: Lister(plan, has_goals, resources.watch, room, rows, by_route),
            rows * _BYTES_PER_ROW,
        )

    def __iter__(self) -> Iterator[Batch]:
        for lister in self._in_order():
            positions, hops, words = lister.drain()
            if self._limit is not None and self.listed + len(hops) > self._limit:
                hops, self.has_more = hops[: self._limit - self.listed], True
            if len(hops):
                self.listed += len(hops)
                yield self._batch(positions[: hops.sum()], hops, words.astype("<u8").tobytes())
            if self.has_more:
                return

    def _in_order(self) -> Iterator[Lister]:
        """The lister whose batch comes next, again and again."""
        tasks, threads = self._plan.task_count, len(self._listers)
        stretch = max(1, min(_MOST_TASKS, tasks // (8 * threads)))
        starts, idle, busy = deque(range(0, tasks, stretch)), [*self._listers], deque[Lister]()
        while starts or busy:
            while starts and idle:
                busy.append(idle.pop())
                busy[-1].assign(starts[0], min(starts.popleft() + stretch, tasks))
            do_each([*busy], threads)
            stopped = planning.were_stopped(self._listers, self._resources)
            while busy:
                yield busy[0]
                if not busy[0].finished:
                    break
                idle.append(busy.popleft())
            if (starts or busy) and (stopped or self._resources.watch.remaining() <= 0):
                self.unfinished = True
                return

    def _batch(self, positions: Ids, hops: Ids, words: bytes) -> Batch:
        rows, offsets = self._plan.arcs[positions], offsets_of(hops)
        arcs, edges = (
            self._arcs.take(rows),
            self._edges[rows if self._graph.directed else rows // 2],
        )
        fault = verify.listed_fault(self._graph, self._query, arcs, edges, hops, *self._shape)
        if fault:
            raise AssertionError(f"a bug in rrx listed a wrong path: {fault}")
        if not self._by_route:
            return Batch(hops, arcs, edges, None)
        ends = (8 * offsets).tolist()
        pieces = (words[begin:end] for begin, end in pairwise(ends))
        return Batch(hops, arcs, edges, [int.from_bytes(piece, "little") for piece in pieces])
