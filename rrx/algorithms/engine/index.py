"""Builds a graph's index of events, within the limits on time and memory, and keeps it."""

import numpy as np

from rrx.algorithms.engine.sorting import sorted_order
from rrx.arrays import Ticks
from rrx.errors import MemoryLimitError
from rrx.graph import Graph
from rrx.native.engine.events import Events
from rrx.resources import GIB, Resources, memory_limits

# At the peak of the build.
_BYTES_PER_ARC, _BYTES_PER_EVENT, _BYTES_PER_SLOT, _BYTES_PER_VERTEX = 4, 20, 40, 20
_BYTES_PER_SORTED_EDGE = 48


def events_of(graph: Graph, resources: Resources) -> Events:
    """The graph's index. A build that a limit ends leaves nothing behind."""
    kept = graph.derived(_kept_index)
    if not kept:
        free = max(resources.free_memory(), 0)
        try:
            kept.append(_build(graph, resources))
        except MemoryError:
            raise MemoryLimitError(
                f"the graph's index needs more than the {free / GIB:.3g} GiB that are free "
                f"({memory_limits()})"
            ) from None
    return kept[0]


def origin_of(graph: Graph) -> int:
    """The time from which the index counts."""
    return int(graph.slot_times[0]) if len(graph.slot_times) else 0


def loops_can_be_cut(events: Events, max_wait: Ticks) -> bool:
    """Whether a walk stays restless when a loop is cut out of it."""
    is_instant = events.longest_trip == 0 and max_wait.max() == 0
    return bool(is_instant or max_wait.min() >= int(events.departures[-1]))


def _kept_index(_graph: Graph) -> list[Events]:
    return []


def _build(graph: Graph, resources: Resources) -> Events:
    watch = resources.watch.whole()  # a query that has only a share of the time builds it for all
    tails, heads, starts = graph.tails, graph.heads, graph.slot_starts
    departures = arrivals = graph.slot_times - origin_of(graph)
    if graph.durations is not None:  # edges that depart together are split by their arrival
        resources.require_memory(_BYTES_PER_SORTED_EDGE * len(tails), "the graph's index")
        times = np.repeat(departures, np.diff(starts))
        order = sorted_order(watch, times, graph.durations)
        tails, heads, arrivals = tails[order], heads[order], times + graph.durations[order]
        is_first = np.empty(len(times) + 1, np.bool_)
        np.not_equal(arrivals[1:], arrivals[:-1], out=is_first[1:-1])
        is_first[starts] = True
        starts = np.flatnonzero(is_first)
        departures, arrivals = times[starts[:-1]], arrivals[starts[:-1]]
        del times, order
    size = _BYTES_PER_ARC * graph.m + _BYTES_PER_SLOT * len(starts) + _BYTES_PER_VERTEX * graph.n
    resources.require_memory(size, "the graph's index")
    most_events = max(resources.free_memory() - size, 0) // _BYTES_PER_EVENT
    instant = graph.durations is None
    by_arrival = np.arange(len(arrivals)) if instant else sorted_order(watch, arrivals)
    edges, slots = (tails, heads, starts), (departures, arrivals, by_arrival)
    return Events(graph.n, *edges, *slots, graph.directed, most_events, watch)
