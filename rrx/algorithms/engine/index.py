"""Builds a graph's index of events."""

import numpy as np

from rrx.arrays import run_starts
from rrx.graph import Graph
from rrx.native.engine.events import Events


def events_of(graph: Graph) -> Events:
    return graph.derived(_build)


def origin_of(graph: Graph) -> int:
    """The time from which the index counts."""
    return int(graph.slot_times[0]) if len(graph.slot_times) else 0


def _build(graph: Graph) -> Events:
    if graph.durations is None:
        times = graph.slot_times - origin_of(graph)
        edges = graph.tails, graph.heads, graph.slot_starts
        return Events(graph.n, *edges, times, times, graph.directed)
    times = graph.times - origin_of(graph)
    order = np.lexsort((graph.durations, times))
    arrivals = times + graph.durations[order]
    starts = np.union1d(graph.slot_starts[:-1], run_starts(arrivals))
    edges = graph.tails[order], graph.heads[order], np.append(starts, len(times))
    return Events(graph.n, *edges, times[starts], arrivals[starts], graph.directed)
