"""Takes sources in batches: one pass over the walks of each, then a short search for paths."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue

import numpy as np

from rrx.algorithms.engine.index import events_of, loops_can_be_cut, origin_of
from rrx.arrays import Ids
from rrx.counting.pairs import ANYONE, Pairs, ReachCounts, check_fits
from rrx.graph import Graph
from rrx.native.common.thresholds import threshold
from rrx.native.engine.many_sources.arc_windows import ArcWindows
from rrx.native.engine.many_sources.batch_walks import (
    BIT_LANES,
    BYTE_LANES,
    MOST_COUNTED_HOPS,
    BatchWalks,
)
from rrx.native.engine.many_sources.dominators import Dominators
from rrx.native.engine.many_sources.proofs import Prover
from rrx.query import Query
from rrx.resources import Resources
from rrx.transforms import windows

_SHARED_BYTES_PER_ARC = 48  # while the links are built; they keep about half
_BYTES_PER_EVENT, _BYTES_PER_VERTEX = 140, 290  # for each thread
_NOGOOD_WORDS = 2**20
_LEAST_STEPS = 2**15  # in the unit of effort, which is a step for each arc
_MOST_SIEVED_HOPS = 15  # up to here a query of its own settles a hard source sooner than pruning

_Workspace = tuple[BatchWalks, Prover | None]


class SourceBatches:
    """Counts for many sources at once, in queries that differ only in sources and separators."""

    def __init__(self, graph: Graph, query: Query, resources: Resources, listed: bool) -> None:
        """Sees whether batches apply to the query. `listed` asks for the proved pairs too."""
        self._graph, self._query, self._listed = graph, query, listed
        self._workspaces: list[_Workspace] = []
        self._arcs: ArcWindows | None = None
        events = self._events = events_of(graph, resources)
        has_limit = query.max_hops < (len(events.heads) if query.walks else graph.n - 1)
        self._max_hops = query.max_hops if has_limit else 2**31 - 1
        counts_hops = not has_limit or query.max_hops <= MOST_COUNTED_HOPS
        self.applies = not (query.exactly_k or query.is_trivial or not graph.m)
        self.applies &= counts_hops or not query.walks
        self._cuts_loops = self.applies and loops_can_be_cut(events, query.max_wait)
        self._trusts_walks = counts_hops and not listed and (query.walks or self._cuts_loops)
        self._bits = self._trusts_walks and not has_limit

    @property
    def fits(self) -> bool:
        """Whether the memory has sufficed for a batch."""
        return bool(self._workspaces)

    def count(
        self,
        query: Query,
        wanted: Pairs,
        resources: Resources,
        quick: bool,
        dominators: Dominators | None = None,
    ) -> ReachCounts:
        """Settles what it can of the `wanted` pairs, within the time and the memory at hand.

        `dominators` gets all the paths that are found, which takes one thread.
        """
        if dominators is not None:
            resources = replace(resources, threads=1)
        todo = _BatchQueue(query, wanted, resources, self._listed, self._efforts(quick), dominators)
        lanes = threshold(BIT_LANES, 9) if self._bits else threshold(BYTE_LANES, 3)
        if not self._trusts_walks:  # the searches can take longer than a pass, so share them out
            lanes = min(lanes, max(-(-len(todo.sources) // resources.threads), threshold(16, 1)))
        for first in range(0, len(todo.sources), lanes):
            todo.queue.put(todo.sources[first : first + lanes])
        with suppress(TimeoutError, MemoryError):  # what is not done stays open
            workspaces = self._allocate(min(resources.threads, todo.queue.qsize()), resources)
            with ThreadPoolExecutor(max(len(workspaces), 1)) as pool:
                list((pool.map if len(workspaces) > 1 else map)(todo.work, workspaces))
            resources.watch.check()
        return todo.counts()

    def _efforts(self, quick: bool) -> tuple[int, int]:
        """A source's steps for its hard targets, and for pruning."""
        unit = threshold(max(self._graph.m, _LEAST_STEPS), 10)
        if self._max_hops <= threshold(_MOST_SIEVED_HOPS, 2) or self._cuts_loops:
            return 2 * unit, 0
        return (2 * unit, 10 * unit) if quick else (8 * unit, 80 * unit)

    def _allocate(self, count: int, resources: Resources) -> list[_Workspace]:
        """As many of `count` workspaces as fit in half the free memory, which may be none."""
        graph, words = self._graph, threshold(_NOGOOD_WORDS, 24)
        each = _BYTES_PER_EVENT * len(self._events.heads) + _BYTES_PER_VERTEX * graph.n
        free = resources.free_memory() // 2 - _SHARED_BYTES_PER_ARC * graph.m * (not self._arcs)
        for _ in range(min(count - len(self._workspaces), free // (each + 4 * words))):
            self._arcs = self._arcs or _windows_of(graph, self._query, resources)
            walks = BatchWalks(self._arcs, self._bits, self._max_hops, self._query.walks)
            prover = None if self._trusts_walks else Prover(walks, self._max_hops, words)
            self._workspaces.append((walks, prover))
        return self._workspaces[:count]


class _BatchQueue:
    """One query's batches and their results. A thread writes only those of its own sources."""

    def __init__(
        self,
        query: Query,
        wanted: Pairs,
        resources: Resources,
        listed: bool,
        efforts: tuple[int, int],
        dominators: Dominators | None,
    ) -> None:
        self._blocked, self._wanted, self._resources = query.blocked, wanted, resources
        self._listed, self._efforts, self._dominators = listed, efforts, dominators
        self._among = dict(wanted.by_source())
        self.sources = np.fromiter(self._among, np.int32, len(self._among))
        self.queue: SimpleQueue[Ids] = SimpleQueue()
        self._reached, self._done = np.zeros(query.n, np.int64), np.zeros(query.n, np.bool_)
        self._kept: dict[int, tuple[Ids, Ids]] = {}  # by source: vertices and their loads
        self._sizes = np.zeros(query.n, np.int64)  # of these

    def work(self, workspace: _Workspace) -> None:
        walks, prover = workspace
        with suppress(Empty):
            while walks.run(batch := self.queue.get_nowait(), self._blocked, self._resources.watch):
                if prover is None:
                    self._reached[batch] = walks.counts()
                else:
                    walks.make_columns()
                    self._prove(prover, batch)
                self._done[batch] = True

    def counts(self) -> ReachCounts:
        sources = np.flatnonzero(self._sizes).astype(np.int32)
        columns = zip(Pairs.of()[1:], *(self._kept[each] for each in sources.tolist()), strict=True)
        kept = Pairs(np.repeat(sources, self._sizes[sources]), *map(np.concatenate, columns))
        untouched = self._wanted.take(~self._done[self._wanted.sources])
        return ReachCounts(self._reached, Pairs.joined([kept, untouched]))

    def _prove(self, prover: Prover, batch: Ids) -> None:
        resources = self._resources
        for lane, source in enumerate(batch.tolist()):
            # Half of the time is left for the sources that need a query of their own.
            turns = len(batch) - lane + len(batch) * self.queue.qsize() / resources.threads
            own_watch = resources.watch.share(0.5 / turns)
            among = None if self._among[source][0] == ANYONE else self._among[source]
            vertices, loads = prover.settle(
                lane, among, *self._efforts, own_watch, self._dominators
            )
            self._reached[source] = np.count_nonzero(loads)
            if not self._listed:
                vertices, loads = vertices[loads == 0], loads[loads == 0]
            self._kept[source], self._sizes[source] = (vertices, loads), len(loads)
        check_fits(int(self._sizes.sum()), resources)


def _windows_of(graph: Graph, query: Query, resources: Resources) -> ArcWindows:
    events, origin, watch = events_of(graph, resources), origin_of(graph), resources.watch.whole()
    departures = events.departures + origin
    in_time = events.arrivals + origin <= query.deadline
    may_begin = np.ones(events.arc_starts[-1], np.bool_)
    if (earliest := query.earliest()) is not None:
        in_time &= departures >= earliest
        times = np.repeat(departures[events.slots], np.diff(events.arc_starts))
        may_begin = windows.in_window(query, events.tails[: len(times)], times)
    waits = map(np.ascontiguousarray, (query.min_wait, query.max_wait))
    return ArcWindows(events, next(waits), next(waits), query.strict, in_time, may_begin, watch)
