"""Takes sources in convoys: one pass over the walks of each, then a short search for paths."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue

import numpy as np

from rrx.algorithms.engine.index import events_of, origin_of
from rrx.arrays import Ids
from rrx.counting.tally import ANYONE, Pairs, Tally, check_fits
from rrx.graph import Graph
from rrx.native.common.thresholds import threshold
from rrx.native.engine.many_sources.links import Links
from rrx.native.engine.many_sources.marks import BIT_SEATS, BYTE_SEATS, MOST_COUNTED_HOPS, Marks
from rrx.native.engine.many_sources.proofs import Prover
from rrx.query import Query
from rrx.resources import Resources
from rrx.transforms import windows

_SHARED_BYTES_PER_ARC = 48  # while the links are built; they keep about half
_BYTES_PER_EVENT, _BYTES_PER_VERTEX = 140, 290  # for each thread
_LESSON_WORDS = 2**20
_LEAST_STEPS = 2**15  # in the unit of effort, which is a step for each arc
_MOST_SIEVED_HOPS = 15  # up to here a query of its own settles a hard source sooner than weeding

_Worker = tuple[Marks, Prover | None]


class Convoys:
    """Serves queries that differ only in their sources and separators."""

    def __init__(self, graph: Graph, query: Query, resources: Resources, listed: bool) -> None:
        """`listed` asks for the proved pairs too."""
        self._graph, self._query, self._listed = graph, query, listed
        self._workers: list[_Worker] = []
        self._links: Links | None = None
        events = self._events = events_of(graph, resources)
        has_limit = query.max_hops < (len(events.heads) if query.walks else graph.n - 1)
        self._max_hops = query.max_hops if has_limit else 2**31 - 1
        counts_hops = not has_limit or query.max_hops <= MOST_COUNTED_HOPS
        self.applies = not (query.exact or query.is_trivial or not graph.m)
        self.applies &= counts_hops or not query.walks
        self._trusts_walks = (
            self.applies and counts_hops and not listed and (query.walks or self._loops_can_go())
        )
        self._bits = self._trusts_walks and not has_limit

    @property
    def fits(self) -> bool:
        """Whether the memory has sufficed for a convoy."""
        return bool(self._workers)

    def tally(self, query: Query, wanted: Pairs, resources: Resources, quick: bool) -> Tally:
        """Settles what it can of the `wanted` pairs, within the time and the memory at hand."""
        job = _Job(query, wanted, resources, self._listed, self._efforts(quick))
        seats = threshold(BIT_SEATS, 9) if self._bits else threshold(BYTE_SEATS, 3)
        if not self._trusts_walks:  # the searches can take longer than a pass, so share them out
            seats = min(seats, max(-(-len(job.sources) // resources.threads), threshold(16, 1)))
        for first in range(0, len(job.sources), seats):
            job.queue.put(job.sources[first : first + seats])
        with suppress(TimeoutError):
            workers = self._hire(min(resources.threads, job.queue.qsize()), resources)
            with ThreadPoolExecutor(max(len(workers), 1)) as pool:
                list((pool.map if len(workers) > 1 else map)(job.work, workers))
            resources.watch.check()
        return job.tally()

    def _efforts(self, quick: bool) -> tuple[int, int]:
        """A source's steps for its hard targets, and for weeding."""
        unit = threshold(max(self._graph.m, _LEAST_STEPS), 10)
        if self._max_hops <= threshold(_MOST_SIEVED_HOPS, 2) or self._loops_can_go():
            return 2 * unit, 0
        return (2 * unit, 10 * unit) if quick else (8 * unit, 80 * unit)

    def _loops_can_go(self) -> bool:
        """Whether a walk stays restless when a loop is cut out."""
        events, waits = self._events, self._query.max_wait
        is_instant = events.longest_trip == 0 and waits.max() == 0
        return bool(is_instant or waits.min() >= int(events.departures[-1]))

    def _hire(self, count: int, resources: Resources) -> list[_Worker]:
        """As many of `count` workers as fit in half the free memory, which may be none."""
        graph, words = self._graph, threshold(_LESSON_WORDS, 24)
        each = _BYTES_PER_EVENT * len(self._events.heads) + _BYTES_PER_VERTEX * graph.n
        free = resources.free_memory() // 2 - _SHARED_BYTES_PER_ARC * graph.m * (not self._links)
        for _ in range(min(count - len(self._workers), free // (each + 4 * words))):
            self._links = self._links or _links_of(graph, self._query, resources)
            marks = Marks(self._links, self._bits, self._max_hops, self._query.walks)
            prover = None if self._trusts_walks else Prover(marks, self._max_hops, words)
            self._workers.append((marks, prover))
        return self._workers[:count]


class _Job:
    """One query's convoys. A thread writes only the entries of its own sources."""

    def __init__(
        self,
        query: Query,
        wanted: Pairs,
        resources: Resources,
        listed: bool,
        efforts: tuple[int, int],
    ) -> None:
        self._blocked, self._wanted, self._resources = query.blocked, wanted, resources
        self._listed, self._efforts = listed, efforts
        self._among = dict(wanted.by_source())
        self.sources = np.fromiter(self._among, np.int32, len(self._among))
        self.queue: SimpleQueue[Ids] = SimpleQueue()
        self._reached, self._done = np.zeros(query.n, np.int64), np.zeros(query.n, np.bool_)
        self._kept: dict[int, tuple[Ids, Ids]] = {}  # by source: vertices and their loads
        self._sizes = np.zeros(query.n, np.int64)  # of these

    def work(self, worker: _Worker) -> None:
        marks, prover = worker
        with suppress(Empty):
            while marks.run(
                convoy := self.queue.get_nowait(), self._blocked, self._resources.watch
            ):
                if prover is None:
                    self._reached[convoy] = marks.counts()
                else:
                    marks.make_columns()
                    self._prove(prover, convoy)
                self._done[convoy] = True

    def tally(self) -> Tally:
        sources = np.flatnonzero(self._sizes).astype(np.int32)
        columns = zip(Pairs.of()[1:], *(self._kept[each] for each in sources.tolist()), strict=True)
        kept = Pairs(np.repeat(sources, self._sizes[sources]), *map(np.concatenate, columns))
        untouched = self._wanted.take(~self._done[self._wanted.sources])
        return Tally(self._reached, Pairs.joined([kept, untouched]))

    def _prove(self, prover: Prover, convoy: Ids) -> None:
        resources = self._resources
        for seat, source in enumerate(convoy.tolist()):
            # Half of the time is left for the sources that need a query of their own.
            turns = len(convoy) - seat + len(convoy) * self.queue.qsize() / resources.threads
            turn = resources.watch.share(0.5 / turns)
            among = None if self._among[source][0] == ANYONE else self._among[source]
            vertices, loads = prover.settle(seat, among, *self._efforts, turn)
            self._reached[source] = np.count_nonzero(loads)
            if not self._listed:
                vertices, loads = vertices[loads == 0], loads[loads == 0]
            self._kept[source], self._sizes[source] = (vertices, loads), len(loads)
        check_fits(int(self._sizes.sum()), resources)


def _links_of(graph: Graph, query: Query, resources: Resources) -> Links:
    events, origin, watch = events_of(graph, resources), origin_of(graph), resources.watch.whole()
    departures = events.departures + origin
    in_time = events.arrivals + origin <= query.deadline
    may_begin = np.ones(events.arc_starts[-1], np.bool_)
    if query.start is not None:
        in_time &= departures >= query.start
        times = np.repeat(departures[events.slots], np.diff(events.arc_starts))
        may_begin = windows.in_window(query, events.tails[: len(times)], times)
    waits = map(np.ascontiguousarray, (query.min_wait, query.max_wait))
    return Links(events, next(waits), next(waits), query.strict, in_time, may_begin, watch)
