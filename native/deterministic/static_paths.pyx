"""Tries each path of the underlying graph: Casteigts, Himmel, Molter and Zschoche, "Finding
temporal paths under waiting time constraints", Theorem 18.

Two vertices are joined by at most 2^f paths, one for each choice of feedback edges. Lemma 2 checks
a path edge by edge, with the table of the departures that can be made from its current vertex.
Paths with a common prefix share its tables.
Invariant: a departure of a vertex on the current path is open in the table just if a restless path
along the current one can go on by it.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t

from rrx.native.common.buffers cimport ints_at
from rrx.native.deterministic.expansion cimport Best, Expansion, record, view
from rrx.native.common.meter cimport Meter

import numpy as np

cdef enum:  # in a table, in place of the arc by which a departure is reached
    SOURCE = -1
    CLOSED = -2


def core(const int32_t[::1] lows, const int32_t[::1] highs, const uint8_t[::1] kept):
    """The vertices of a simple graph that stay when leaves are removed, other than `kept` ones."""
    cdef int32_t[::1] degree = np.zeros(len(kept), np.int32)
    cdef int32_t[::1] neighbours = np.zeros(len(kept), np.int32)  # their XOR names a leaf's last
    cdef int64_t edge, vertex, leaf
    with nogil:
        for edge in range(lows.shape[0]):
            degree[lows[edge]] += 1
            degree[highs[edge]] += 1
            neighbours[lows[edge]] ^= highs[edge]
            neighbours[highs[edge]] ^= lows[edge]
        for vertex in range(kept.shape[0]):
            leaf = vertex
            while degree[leaf] == 1 and not kept[leaf]:
                degree[leaf] = 0
                degree[neighbours[leaf]] -= 1
                neighbours[neighbours[leaf]] ^= leaf
                leaf = neighbours[leaf]
    return np.asarray(degree) > 0


cdef bint fill_table(
    const Expansion *graph, int32_t *table, const int32_t *arcs, int32_t count
) noexcept nogil:
    """One step of Lemma 2 along the arcs of an edge. False if its head cannot be left."""
    cdef int32_t head = graph.head[arcs[0]], place, arc, node, longest = CLOSED
    cdef bint is_open = False
    for node in range(graph.vertex_start[head], graph.vertex_start[head + 1]):
        table[node] = CLOSED
    for place in range(count):
        arc, node = arcs[place], graph.begin[arcs[place]]
        if table[graph.node[arc]] == CLOSED or node == graph.end[arc]:
            continue
        if table[node] == CLOSED or graph.end[table[node]] < graph.end[arc]:
            table[node], is_open = arc, True
    for node in range(graph.vertex_start[head], graph.vertex_start[head + 1]):
        arc = table[node]
        if arc != CLOSED and (longest == CLOSED or graph.end[longest] < graph.end[arc]):
            longest = arc
        table[node] = longest if longest != CLOSED and node < graph.end[longest] else CLOSED
    return is_open


cdef list retrace(const Expansion *graph, const int32_t *table, int32_t arc):
    route = []
    while arc != SOURCE:
        route.append(arc)
        arc = table[graph.node[arc]]
    return route[::-1]


def try_all(
    expansion,
    const int32_t[::1] by_edge,
    const int64_t[::1] edge_starts,
    const int64_t[::1] first_edge,
    Meter meter not None,
):
    """`by_edge` groups arcs by (tail, head); the groups of a tail start at its `first_edge`."""
    cdef Expansion graph
    view(expansion, &graph)
    fewest, tables = np.zeros(graph.arc_count, np.int32), np.empty(graph.node_count, np.int32)
    cdef int32_t *hops = ints_at(fewest)
    cdef int32_t *table = ints_at(tables)
    cdef int64_t[::1] next_edge = np.full(graph.n, -1, np.int64)  # -1: not on the path
    cdef int32_t[::1] path = np.empty(graph.n, np.int32)
    cdef int32_t source, vertex, head, node, depth, place, count
    cdef const int32_t *arcs
    cdef Best best = Best(0, 0)
    cdef bint improved
    route = []
    for source in range(graph.n):
        if not graph.may_start[source]:
            continue
        for node in range(graph.vertex_start[source], graph.vertex_start[source + 1]):
            table[node] = SOURCE
        depth, path[0], next_edge[source] = 0, source, first_edge[source]
        while depth >= 0:
            vertex = path[depth]
            if next_edge[vertex] == first_edge[vertex + 1]:
                next_edge[vertex], depth = -1, depth - 1
                continue
            arcs = &by_edge[edge_starts[next_edge[vertex]]]
            count = edge_starts[next_edge[vertex] + 1] - edge_starts[next_edge[vertex]]
            next_edge[vertex] += 1
            head, improved = graph.head[arcs[0]], False
            if next_edge[head] >= 0:
                continue
            meter.spend(<int64_t>count + graph.vertex_start[head + 1] - graph.vertex_start[head])
            for place in range(count):
                if table[graph.node[arcs[place]]] != CLOSED:
                    improved |= record(&graph, hops, &best, arcs[place], depth + 1)
            if improved:
                route = retrace(&graph, table, best.arc)
            if depth + 1 < graph.max_hops and fill_table(&graph, table, arcs, count):
                depth += 1
                path[depth], next_edge[head] = head, first_edge[head]
    return fewest, route
