"""Groups a graph's arcs by tail with a counting sort, which keeps them in order of time.

Invariant: `grouped[:kept]` holds the finished groups, and never overtakes the arcs still to read.
"""

from libc.stdint cimport int32_t, int64_t

import numpy as np


def group_by_tail(
    int64_t n,
    const int32_t[::1] tails,
    const int32_t[::1] heads,
    const int64_t[::1] times,
    const int64_t[::1] arrivals,
):
    """Where each vertex's arcs start, and their positions, without loops and repeats."""
    cdef int64_t[::1] starts = np.zeros(n + 2, np.int64)
    cdef int32_t[::1] grouped = np.empty(len(tails), np.int32)
    cdef int32_t[::1] last_into = np.full(n, -1, np.int32)
    cdef int64_t arc, twin, vertex, place, begin = 0, kept = 0
    with nogil:
        for arc in range(tails.shape[0]):
            starts[tails[arc] + 2] += 1
        for vertex in range(n):
            starts[vertex + 2] += starts[vertex + 1]
        for arc in range(tails.shape[0]):
            grouped[starts[tails[arc] + 1]] = arc
            starts[tails[arc] + 1] += 1
        for vertex in range(n):
            for place in range(begin, starts[vertex + 1]):
                arc = grouped[place]
                twin = last_into[heads[arc]]
                if heads[arc] == vertex or (
                    twin >= 0
                    and tails[twin] == vertex
                    and times[twin] == times[arc]
                    and arrivals[twin] == arrivals[arc]
                ):
                    continue
                last_into[heads[arc]] = arc
                grouped[kept] = arc
                kept += 1
            begin = starts[vertex + 1]
            starts[vertex + 1] = kept
    return np.asarray(starts)[: n + 1], np.asarray(grouped)[:kept]
