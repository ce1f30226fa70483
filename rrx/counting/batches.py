"""Takes sources in batches: one pass over the walks of each, then a short search for paths."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue

import numpy as np

from rrx.algorithms.engine.index import events_of, origin_of
from rrx.arrays import Ids, Offsets
from rrx.counting.tally import ANYONE, Pairs, Tally
from rrx.graph import Graph
from rrx.native.common.thresholds import threshold
from rrx.native.common.watch import Watch
from rrx.native.engine.many_sources.links import Links
from rrx.native.engine.many_sources.marks import BIT_LANES, BYTE_LANES, MOST_COUNTED_HOPS, Marks
from rrx.native.engine.many_sources.proofs import Prover
from rrx.problems import is_trivial, windows
from rrx.query import Query
from rrx.resources import Resources

_SHARED_BYTES_PER_ARC = 48  # while the links are built; they keep about half
_BYTES_PER_EVENT, _BYTES_PER_VERTEX = 132, 220  # for each thread
_LESSON_WORDS = 2**20
# For a source's hard targets: about what a query of its own would cost.
_STEPS_PER_ARC, _LEAST_STEPS = 2, 2**16


class Batches:
    """Serves queries that differ only in their sources and separators."""

    def __init__(self, graph: Graph, query: Query, listed: bool) -> None:
        """`listed` asks for the proved pairs too."""
        self._graph, self._query, self._listed = graph, query, listed
        self._workers: list[tuple[Marks, Prover | None]] = []
        self._links: Links | None = None
        events = events_of(graph)
        has_limit = query.max_hops < (len(events.heads) if query.walks else graph.n - 1)
        self._max_hops = query.max_hops if has_limit else 2**31 - 1
        counts_hops = not has_limit or query.max_hops <= MOST_COUNTED_HOPS
        self.applies = not (query.exact or is_trivial(graph, query))
        self.applies &= counts_hops or not query.walks
        self._trusts_walks = (
            self.applies and counts_hops and not listed and (query.walks or self._loops_can_go())
        )
        self._bits = self._trusts_walks and not has_limit

    def tally(self, query: Query, wanted: Pairs, resources: Resources) -> Tally:
        """Settles what it can of the `wanted` pairs, within the time and the memory at hand."""
        among = dict(wanted.by_source())
        sources = np.fromiter(among, np.int32, len(among))
        lanes = threshold(BIT_LANES, 9) if self._bits else threshold(BYTE_LANES, 3)
        if not self._trusts_walks:  # the searches take longer than a pass, so share them out
            lanes = min(lanes, max(-(-len(sources) // resources.threads), threshold(16, 1)))
        queue: SimpleQueue[Ids] = SimpleQueue()
        for first in range(0, len(sources), lanes):
            queue.put(sources[first : first + lanes])
        reached = np.zeros(query.n, np.int64)
        settled: dict[int, tuple[Ids, Ids]] = {}
        done = np.zeros(query.n, np.bool_)

        # A thread writes only the entries of its own sources.
        def work(worker: tuple[Marks, Prover | None]) -> None:
            marks, prover = worker
            with suppress(Empty):
                while marks.run(batch := queue.get_nowait(), query.blocked, resources.watch):
                    if prover is None:
                        reached[batch] = marks.counts()
                    else:
                        marks.make_columns()
                        for lane, source in enumerate(batch.tolist()):
                            reached[source] = self._prove(prover, lane, source, among, settled)
                    done[batch] = True

        with suppress(TimeoutError):
            workers = self._hire(min(resources.threads, queue.qsize()), resources)
            with ThreadPoolExecutor(max(len(workers), 1)) as pool:
                list((pool.map if len(workers) > 1 else map)(work, workers))
            resources.watch.check()
        return Tally(
            reached, Pairs.joined([_pairs_of(settled), wanted.take(~done[wanted.sources])])
        )

    def _prove(
        self,
        prover: Prover,
        lane: int,
        source: int,
        among: dict[int, Ids],
        settled: dict[int, tuple[Ids, Ids]],
    ) -> int:
        budget = threshold(max(_STEPS_PER_ARC * self._graph.m, _LEAST_STEPS), 20 * (source % 8))
        wanted = among[source]
        vertices, loads = prover.settle(lane, None if wanted[0] == ANYONE else wanted, budget)
        proved = int(np.count_nonzero(loads))
        if self._listed:
            settled[source] = vertices, loads
        elif proved < len(loads):
            settled[source] = vertices[loads == 0], loads[loads == 0]
        return proved

    def _loops_can_go(self) -> bool:
        """Whether a walk stays restless when a loop is cut out."""
        events, waits = events_of(self._graph), self._query.max_wait
        is_instant = events.longest_trip == 0 and waits.max() == 0
        return bool(is_instant or waits.min() >= int(events.departures[-1]))

    def _hire(self, count: int, resources: Resources) -> list[tuple[Marks, Prover | None]]:
        """As many of `count` workers as fit in half the free memory, which may be none."""
        graph, words = self._graph, threshold(_LESSON_WORDS, 24)
        each = _BYTES_PER_EVENT * len(events_of(graph).heads) + _BYTES_PER_VERTEX * graph.n
        free = resources.free_memory() // 2 - _SHARED_BYTES_PER_ARC * graph.m * (not self._links)
        for _ in range(min(count - len(self._workers), free // (each + 4 * words))):
            self._links = self._links or _links_of(graph, self._query, resources.watch)
            marks = Marks(self._links, self._bits, self._max_hops, self._query.walks)
            prover = None if self._trusts_walks else Prover(marks, self._max_hops, words)
            self._workers.append((marks, prover))
        return self._workers[:count]


def _links_of(graph: Graph, query: Query, watch: Watch) -> Links:
    events, origin = events_of(graph), origin_of(graph)
    departures = events.departures + origin
    in_time = events.arrivals + origin <= query.deadline
    may_begin = np.ones(events.arc_starts[-1], np.bool_)
    if query.start is not None:
        in_time &= departures >= query.start
        times = np.repeat(departures[events.slots], np.diff(events.arc_starts))
        may_begin = windows.in_window(query, events.tails[: len(times)], times)
    waits = map(np.ascontiguousarray, (query.min_wait, query.max_wait))
    return Links(events, next(waits), next(waits), query.strict, in_time, may_begin, watch)


def _pairs_of(settled: dict[int, tuple[Ids, Ids]]) -> Pairs:
    if not settled:
        return Pairs.of()
    sources = sorted(settled)
    vertices, loads = zip(*(settled[source] for source in sources), strict=True)
    sizes: Offsets = np.fromiter(map(len, loads), np.int64)
    repeated = np.repeat(np.array(sources, np.int32), sizes)
    return Pairs(repeated, np.concatenate(vertices), np.concatenate(loads))
