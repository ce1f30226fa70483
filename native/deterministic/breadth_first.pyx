"""Breadth-first search on the δ-expansion: the shortest restless walk that ends with each arc.

These walks are paths in the cases of Casteigts, Himmel, Molter and Zschoche, "Finding temporal
paths under waiting time constraints", Observation 4. Pointers skip the nodes already seen, so the
cost does not grow with the waiting time.
Invariant: the queue is in order of depth, and a node's depth is the fewest hops of a walk to it.
"""

from libc.stdint cimport int32_t

from rrx.native.common.buffers cimport ints_at
from rrx.native.deterministic.expansion cimport Best, Expansion, record, view
from rrx.native.common.meter cimport Meter

import numpy as np


cdef inline int32_t next_unseen(int32_t[::1] skip, int32_t node) noexcept nogil:
    while skip[node] != node:
        skip[node] = skip[skip[node]]
        node = skip[node]
    return node


def shortest_walks(expansion, Meter meter not None):
    cdef Expansion graph
    view(expansion, &graph)
    fewest = np.zeros(graph.arc_count, np.int32)
    cdef int32_t *hops = ints_at(fewest)
    cdef int32_t[::1] skip = np.arange(graph.node_count + 1, dtype=np.int32)
    cdef int32_t[::1] queue = np.empty(graph.node_count, np.int32)
    cdef int32_t[::1] depth = np.zeros(graph.node_count, np.int32)
    cdef int32_t[::1] via = np.full(graph.node_count, -1, np.int32)
    cdef int32_t node, later, arc, done = 0, queued = 0
    cdef Best best = Best(0, 0)
    for node in range(graph.node_count):
        if graph.may_start[graph.tail[graph.node_start[node]]]:
            queue[queued], skip[node] = node, node + 1
            queued += 1
    while done < queued and depth[queue[done]] < graph.max_hops:
        node, done = queue[done], done + 1
        meter.spend(graph.node_start[node + 1] - graph.node_start[node])
        for arc in range(graph.node_start[node], graph.node_start[node + 1]):
            record(&graph, hops, &best, arc, depth[node] + 1)
            later = next_unseen(skip, graph.begin[arc])
            while later < graph.end[arc]:
                queue[queued], skip[later] = later, later + 1
                depth[later], via[later] = depth[node] + 1, arc
                later, queued = next_unseen(skip, later), queued + 1
    route = []
    arc = best.arc if best.hops else -1
    while arc >= 0:
        route.append(arc)
        arc = via[graph.node[arc]]
    return fewest, route[::-1]
