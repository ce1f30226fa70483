"""A plan is a query in the form that the engine's native kernels read.

The graph's index lists its *events*, the distinct ways to arrive at a vertex, and counts time from
the graph's first. The plan shifts the query's times to match, and gives each vertex a *role*:
whether a path may start at it, enter it or pass through it. It also owns the pass over walks, which
*marks* each event with the fewest hops of a walk that ends with it.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from rrx.algorithms.engine.index import events_of, loops_can_be_cut, origin_of
from rrx.arrays import Ids, Mask, Ticks, offsets_of
from rrx.clock import NO_LIMIT
from rrx.errors import UnsupportedError
from rrx.graph import Arcs, Graph
from rrx.native.engine.rules import MAY_ENTER, MAY_PASS, MAY_START, Rules
from rrx.native.engine.walks import Walks
from rrx.objectives import OBJECTIVES
from rrx.query import Query
from rrx.resources import Resources

Witness = tuple[int, Ids]  # a path as its first vertex and its events

T = TypeVar("T", bound=np.generic)

_BYTES_PER_VERTEX = 100  # for its role, its candidates and its row of the answer
_BYTES_PER_WINDOW = 57


class Copies(NamedTuple):
    """This maps a graph of vertex copies back to the vertices of the query.

    A *copy* is a vertex together with the total waiting of the walks to it. A path may use at most
    one copy of each vertex.
    """

    originals: Ids
    idle_since: Ticks  # an arrival at the copy at time t has waited t - idle_since in all
    limits: Ticks  # for each vertex of the query: all paths to it that wait no more are there


class Plan:
    """A plan holds a query, its graph's index, each vertex's role and the pass over walks."""

    def __init__(
        self,
        graph: Graph,
        query: Query,
        resources: Resources,
        copies: Copies | None = None,
        wanted: Mask | None = None,
    ) -> None:
        """Compiles the query. `wanted` narrows the vertices at which a path may end."""
        self.graph, self.query, self.resources, self.copies = graph, query, resources, copies
        self.objective = OBJECTIVES[query.objective]
        if self.objective.span is not None and copies is None:  # only they carry such a cost
            raise UnsupportedError(f"the engine cannot take objective={query.objective}")
        resources.watch.check()
        self.events, self.origin = events_of(graph, resources), origin_of(graph)
        self.shortest = not query.exactly_k and query.output != "events"
        starts = query.starts()
        self._first_departures = self._start_windows()
        # The shortest path to an event never enters a source, if it could as well start there.
        # A walk may come back to a lone source too, to leave it after its window has closed.
        several_starts = (query.walks or int(np.count_nonzero(starts)) > 1) and (
            not self.shortest or self._some_window_closes(starts)
        )
        self.enters_sources = several_starts
        colored_ends = query.palette is not None and not query.palette.free_ends
        self.start_labelled = several_starts or colored_ends
        self.end_labelled = query.target is None or colored_ends
        self.roles = self.per_copy(_roles(query, starts, several_starts))
        self.ends = query.ends() if wanted is None else wanted
        if query.order is not None:
            self.ends = self.ends & query.order[-1]
        self._waits = self.per_copy(query.min_wait), self.per_copy(query.max_wait)
        resources.require_memory(
            self.walk_memory(len(self.events.heads), graph.m) + graph.n * _BYTES_PER_VERTEX,
            "the pass over walks",
        )
        rules, sources = self.rules(self.roles), np.flatnonzero(self.roles & MAY_START)
        if len(sources) == 1 and copies is None and not query.walks:
            rules.find_sole_contact(sources[0])
        self.walks = Walks(
            rules,
            not self.shortest,
            _positions(query.order),
            self._halo(),
            resources.threads,
            resources.watch,
        )

    def walk_memory(self, events: int, arcs: int) -> int:
        """Returns the bytes that a pass over walks needs for that many events and arcs."""
        return 8 * events + arcs + len(self.roles) * _BYTES_PER_WINDOW

    def rules(self, roles: NDArray[np.uint8]) -> Rules:
        """Returns the query as the kernels read it, with these roles for the vertices."""
        query, windows = self.query, self._first_departures
        times = None
        if query.times is not None:  # a time outside the graph's must not wrap around into them
            shifted = [time - self.origin for time in query.times.tolist()]
            times = np.array([time if 0 <= time < NO_LIMIT else NO_LIMIT for time in shifted])
        latest = NO_LIMIT if query.deadline == NO_LIMIT else query.deadline - self.origin
        return Rules(
            self.events,
            roles=roles if latest >= 0 else np.zeros_like(roles),
            min_wait=self._waits[0],
            max_wait=self._waits[1],
            strict=query.strict,
            max_hops=query.max_hops,
            deadline=max(latest, 0),
            originals=None if self.copies is None else self.copies.originals,
            order=query.order,
            times=times,
            palette=query.palette,
            first_departures=None
            if windows is None
            else (self.per_copy(windows[0]), self.per_copy(windows[1])),
        )

    def _start_windows(self) -> tuple[Ticks, Ticks] | None:
        """The first and last time, in the index, at which a path may begin with each vertex."""
        query = self.query
        if query.start is None and query.first_departures is None:
            return None
        first, last = np.zeros(query.n, np.int64), np.full(query.n, NO_LIMIT)
        if query.start is not None:
            shift = query.start - self.origin
            first, last = (_shifted(waits, shift) for waits in (query.min_wait, query.max_wait))
        if query.first_departures is not None:
            span = self.origin - 1, int(self.graph.slot_times[-1]) + 1  # keeps differences in range
            earliest, latest = (each.clip(*span) - self.origin for each in query.first_departures)
            first, last = np.maximum(first, earliest), np.minimum(last, latest)
        return np.where(last < 0, NO_LIMIT, np.maximum(first, 0)), np.maximum(last, 0)

    def _some_window_closes(self, starts: Mask) -> bool:
        if self._first_departures is None:
            return False
        first, last = self._first_departures
        return bool((starts & ((last < self.events.departures[-1]) | (first > last))).any())

    def per_copy(self, values: NDArray[T]) -> NDArray[T]:
        """Turns values of the query's vertices into values of the index's vertices."""
        return (
            np.ascontiguousarray(values) if self.copies is None else values[self.copies.originals]
        )

    def originals(self, vertices: Ids) -> Ids:
        """Returns the query's vertex for each of the index's `vertices`, which may be copies."""
        return vertices if self.copies is None else self.copies.originals[vertices]

    def heads(self, events: Ids) -> Ids:
        return self.originals(self.events.heads[events])

    def arrivals(self, events: Ids) -> Ticks:
        return self.events.arrivals[self.events.slots[events]] + self.origin

    def waiting(self, events: Ids) -> Ticks:
        """Returns how long the walks that end with each event have waited in all."""
        assert self.copies is not None
        return self.arrivals(events) - self.copies.idle_since[self.events.heads[events]]

    def paths(self, witnesses: Sequence[Witness]) -> Arcs:
        """Returns the arcs of paths that are given as a first vertex and events, path by path."""
        events = np.concatenate([np.zeros(0, np.int32), *(witness[1] for witness in witnesses)])
        heads = self.heads(events)
        tails = np.roll(heads, 1)
        firsts = offsets_of(np.array([len(witness[1]) for witness in witnesses], np.int64))[:-1]
        tails[firsts] = self.originals(np.array([witness[0] for witness in witnesses], np.int32))
        times = self.events.departures[self.events.slots[events]] + self.origin
        return Arcs(tails, heads, times, self.arrivals(events))

    def longest_path(self) -> int:
        """A bound on the hops: the limit, or the number of vertices that walks enter."""
        self.walks.finish()
        entered = np.zeros(self.query.n, np.bool_)
        entered[self.originals(self.events.heads[self.walks.low > 0])] = True
        return min(self.query.max_hops, int(np.count_nonzero(entered)))

    def order_forbids_repeats(self) -> bool:
        """Whether no vertex suits two positions, so that every walk is a path."""
        return self.query.order is not None and self.query.order.sum(axis=0).max() <= 1

    def shortcuts_are_paths(self) -> bool:
        """Whether a walk stays restless when a loop is cut out, so that the shortest are paths."""
        if not self.shortest or self.enters_sources or self.copies is not None:
            return False
        return loops_can_be_cut(self.events, self.query.max_wait)

    def _halo(self) -> int | None:
        """Returns how far back in time an event's mark can depend on other arcs.

        Threads mark separate stretches of time, which overlap by this much. None means that time
        cannot be split so.
        """
        if self.query.order is not None or self.query.times is not None:
            return None
        # Each chunk has windows of its own, and at least eight arcs for each vertex.
        windows = min(self.resources.threads * len(self.roles), len(self.events.tails) // 8)
        if windows > 2**16 and 2 * windows * _BYTES_PER_WINDOW > self.resources.free_memory():
            return None
        hop = int(self.query.max_wait.max()) + self.events.longest_trip
        return hop * self.query.max_hops * (1 if self.shortest else 2)


def _shifted(waits: Ticks, shift: int) -> Ticks:
    """Returns `waits + shift`, held between -1 and NO_LIMIT. An unlimited wait stays so."""
    if shift >= 0:
        shift = min(shift, NO_LIMIT)
        return np.minimum(waits, NO_LIMIT - shift) + shift
    return np.where(waits == NO_LIMIT, NO_LIMIT, np.maximum(waits + max(shift, -NO_LIMIT), -1))


def _roles(query: Query, starts: Mask, several_starts: bool) -> NDArray[np.uint8]:
    """Returns for each vertex whether a path may start at it, enter it and pass through it."""
    enter = ~query.blocked if several_starts else ~query.blocked & ~starts
    inner = enter.copy()
    if query.palette is not None:
        colored = query.palette.starts[1:] > query.palette.starts[:-1]
        inner &= colored
        if not query.palette.free_ends:
            starts, enter = starts & colored, enter & colored
    if query.target is not None:
        inner[query.target] = False
    roles = starts * np.uint8(MAY_START) | enter * np.uint8(MAY_ENTER) | inner * np.uint8(MAY_PASS)
    if query.order is not None:
        roles[~query.order[0]] &= ~np.uint8(MAY_START)
        roles[~query.order[1:].any(axis=0)] &= np.uint8(MAY_START)
    return roles.astype(np.uint8, copy=False)


def _positions(order: Mask | None) -> tuple[Ids, Ids] | tuple[None, None]:
    """The first and last position, after the start, that each vertex may take."""
    if order is None:
        return None, None
    first, last = 1 + order[1:].argmax(axis=0), len(order) - 1 - order[::-1].argmax(axis=0)
    return first.astype(np.int32), last.astype(np.int32)
