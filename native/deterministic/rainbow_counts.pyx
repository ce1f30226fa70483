"""Counts rainbow paths in the δ-expansion by inclusion and exclusion, in polynomial space.

Thejaswi, Lauri and Gionis, "Restless reachability problems in temporal graphs", §4.8. With W(X)
the walks of l arcs that enter only vertices of X, out of c, the paths of l arcs number

    sum over X of (-1)^(l - |X|) C(c - |X|, l - |X|) W(X).

An arc adds its count to a range of nodes, so two entries of a difference array stand for its edges.
Invariant: after l rounds, `walks` counts the walks of l arcs within X that can leave by each node,
and the difference array is zero again.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from rrx.native.deterministic.expansion cimport Expansion, view
from rrx.native.common.meter cimport Meter

from math import comb

import numpy as np

cdef extern from *:
    ctypedef unsigned long long wide "unsigned __int128"


cdef inline uint64_t add(uint64_t left, uint64_t right, uint64_t modulus) noexcept nogil:
    return min(left + right, left + right - modulus)  # the difference wraps if it is negative


cdef int add_walks(
    const Expansion *graph,
    const int32_t[::1] inside,
    int32_t size,
    const uint8_t[::1] allowed,
    uint64_t[:, ::1] sums,
    uint64_t[::1] walks,
    uint64_t[::1] changes,
    uint64_t modulus,
    Meter meter,
) except -1:
    """Adds W(X) to `sums[l - 1, arc]`. `inside` is X, of that size, and then the starts."""
    cdef int32_t hops, place, vertex, node, arc, tails = inside.shape[0]
    cdef int64_t steps
    cdef uint64_t count
    for hops in range(sums.shape[0]):
        steps = 0
        for place in range(0 if hops else size, size if hops else tails):
            vertex = inside[place]
            for node in range(graph.vertex_start[vertex], graph.vertex_start[vertex + 1]):
                count = walks[node] if hops else 1
                steps += 1
                if not count:
                    continue
                steps += graph.node_start[node + 1] - graph.node_start[node]
                for arc in range(graph.node_start[node], graph.node_start[node + 1]):
                    if not allowed[graph.head[arc]]:
                        continue
                    sums[hops, arc] = add(sums[hops, arc], count, modulus)
                    if graph.begin[arc] == graph.end[arc]:
                        continue
                    changes[graph.begin[arc]] = add(changes[graph.begin[arc]], count, modulus)
                    if graph.end[arc] < graph.vertex_start[graph.head[arc] + 1]:
                        changes[graph.end[arc]] = add(
                            changes[graph.end[arc]], modulus - count, modulus
                        )
        for place in range(size):
            vertex, count = inside[place], 0
            for node in range(graph.vertex_start[vertex], graph.vertex_start[vertex + 1]):
                count = add(count, changes[node], modulus)
                walks[node], changes[node] = count, 0
        meter.spend(steps + size)
    return 0


def count_paths(
    expansion, const int32_t[::1] colors, int32_t most, modulus, Meter meter not None
):
    """`[l - 1, arc]`: the paths of l <= `most` arcs that end so and enter only `colors`."""
    cdef Expansion graph
    view(expansion, &graph)
    paths = np.zeros((most, graph.arc_count), np.uint64)
    cdef uint64_t[:, ::1] total = paths, sums = np.zeros_like(paths)
    cdef uint64_t[::1] walks = np.zeros(graph.node_count, np.uint64), changes = np.zeros_like(walks)
    cdef uint8_t[::1] allowed = np.zeros(graph.n, np.uint8)
    cdef int32_t[::1] chosen, inside
    cdef int32_t size, place, later, hops, arc, count = len(colors)
    cdef uint64_t weight, base = modulus
    starts = np.flatnonzero(expansion.starts)
    for size in range(1, min(most, count) + 1):
        chosen = np.arange(size, dtype=np.int32)
        inside = np.append(chosen, starts).astype(np.int32)
        sums[:, :] = 0
        while True:
            for place in range(size):
                inside[place] = colors[chosen[place]]
                allowed[inside[place]] = True
            add_walks(&graph, inside, size, allowed, sums, walks, changes, base, meter)
            for place in range(size):
                allowed[inside[place]] = False
            place = size - 1
            while place >= 0 and chosen[place] == count - size + place:
                place -= 1
            if place < 0:
                break
            chosen[place] += 1
            for later in range(place + 1, size):
                chosen[later] = chosen[later - 1] + 1
        for hops in range(size, most + 1):
            weight = (-1 if (hops - size) & 1 else 1) * comb(count - size, hops - size) % modulus
            meter.spend(graph.arc_count)
            for arc in range(graph.arc_count):
                total[hops - 1, arc] = add(
                    total[hops - 1, arc], <wide>weight * sums[hops - 1, arc] % base, base
                )
    return paths
