"""The interval-membership widths of Cauvi and Viennot (section 2.2).

A vertex, or an arc of the underlying graph, is active from its first departure to its last
arrival, both included. A width is the most that are active at one time. Loops do not count, as
they change no answer, and an undirected edge is two arcs.
"""

import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Ticks
from rrx.clock import NO_LIMIT
from rrx.graph import Graph
from rrx.statistics.underlying import pair_codes


def vertex_width(graph: Graph) -> int:
    proper = graph.tails != graph.heads
    return _most_active(graph, proper, graph.n, graph.tails[proper], graph.heads[proper])


def arc_width(graph: Graph) -> int:
    proper = graph.tails != graph.heads
    pairs, ids = np.unique(pair_codes(graph, graph.directed)[proper], return_inverse=True)
    return _most_active(graph, proper, len(pairs), ids) * (1 if graph.directed else 2)


def _most_active(
    graph: Graph, edges: NDArray[np.bool_], count: int, *owners: NDArray[np.integer]
) -> int:
    """Returns how many of `count` vertices or arcs are active at once, at most.

    Each array of `owners` gives, for each of the `edges`, one of them that the edge touches.
    """
    departures = graph.times[edges]
    arrivals = departures if graph.durations is None else departures + graph.durations[edges]
    first: Ticks = np.full(count, NO_LIMIT, np.int64)
    last: Ticks = np.full(count, -NO_LIMIT, np.int64)
    for ids in owners:
        np.minimum.at(first, ids, departures)
        np.maximum.at(last, ids, arrivals)
    used = first <= last
    begins, ends = np.sort(first[used]), np.sort(last[used])
    active = np.arange(1, len(begins) + 1) - np.searchsorted(ends, begins, "left")
    return int(active.max(initial=0))
