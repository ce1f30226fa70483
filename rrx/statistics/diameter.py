"""The longest shortest path in any component of an undirected graph.

Each search bounds every eccentricity by the triangle inequality, after Takes and Kosters,
"Determining the diameter of small world networks". A vertex is *open* while it may be an end of
a longer path than the best known. Real graphs close in a few searches. Where the bounds stall,
as on expanders, the open vertices are searched 64 at a time, one bit each.
"""

from itertools import count

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from rrx.native.common.watch import Watch

_WORD = 64
_LEVELS_PER_SEARCH = 12  # about how many bit-parallel levels cost as much as one search


def diameter(static: csr_array, watch: Watch) -> int:
    components, component = connected_components(static, directed=False)
    degree = np.diff(static.indptr)
    upper = np.bincount(component)[component] - 1
    lower = np.zeros(len(degree), np.int64)
    searched = np.zeros(len(degree), np.bool_)
    best = 0
    for searches in count():
        watch.check()
        is_open = upper > best
        batches = -(-np.count_nonzero(is_open) // _WORD)
        if not batches:
            break
        if searches * _LEVELS_PER_SEARCH > batches * (best + 1):
            return max(best, _largest_eccentricity(static, np.flatnonzero(is_open), watch))
        # In turn a central vertex, which lowers many upper bounds, and a peripheral one.
        if searches % 2 == 0:
            choices = np.flatnonzero(np.isin(component, component[is_open]) & ~searched)
            choices = choices[np.lexsort((-degree[choices], lower[choices]))]
        else:
            choices = np.flatnonzero(is_open)
            choices = choices[np.lexsort((degree[choices], -upper[choices]))]
        sources = choices[np.unique(component[choices], return_index=True)[1]]  # one a component
        searched[sources] = True
        distances = dijkstra(static, indices=sources, min_only=True)
        met = np.flatnonzero(np.isfinite(distances))
        distance, home = distances[met].astype(np.int64), component[met]
        eccentricity, farthest_open = np.zeros((2, components), np.int64)
        np.maximum.at(eccentricity, home, distance)
        np.maximum.at(farthest_open, home, distance * is_open[met])
        best = max(best, int(eccentricity.max()))
        lower[met] = np.maximum(lower[met], np.maximum(distance, eccentricity[home] - distance))
        upper[met] = np.minimum(upper[met], distance + farthest_open[home])
    return best


def _largest_eccentricity(static: csr_array, sources: NDArray[np.intp], watch: Watch) -> int:
    linked = np.flatnonzero(np.diff(static.indptr))
    starts, neighbours = static.indptr[linked], static.indices.astype(np.intp)
    largest = 0
    for first in range(0, len(sources), _WORD):
        batch = sources[first : first + _WORD]
        seen = np.zeros(static.shape[0], np.uint64)
        seen[batch] = np.uint64(1) << np.arange(len(batch), dtype=np.uint64)
        for level in count(1):
            watch.check()
            new = np.bitwise_or.reduceat(seen.take(neighbours), starts) & ~seen[linked]
            if not new.any():
                break
            seen[linked] |= new
            largest = max(largest, level)
    return largest
