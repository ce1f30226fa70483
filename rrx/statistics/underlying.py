"""The underlying graph: undirected, without times, loops or repeats."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Ids, run_starts
from rrx.graph import Graph

if TYPE_CHECKING:
    from scipy.sparse import csr_array


def pair_codes(graph: Graph, directed: bool) -> NDArray[np.int64]:
    """Returns a number for each edge, which is equal for edges that have the same ends."""
    tails, heads = graph.tails, graph.heads
    if not directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    return tails.astype(np.int64) * graph.n + heads


def static_edges(graph: Graph) -> tuple[Ids, Ids]:
    """Returns the lower and the higher end of each edge of the underlying graph."""
    codes = pair_codes(graph, directed=False)[graph.tails != graph.heads]
    codes.sort()
    lows, highs = np.divmod(codes[run_starts(codes)], graph.n or 1)
    return lows.astype(np.int32), highs.astype(np.int32)


def cycle_rank(n: int, lows: Ids, highs: Ids) -> int:
    """Returns how many edges of a simple graph lie outside a spanning forest."""
    # scipy is slow to import, and listing the algorithms imports this module.
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    matrix = coo_array((np.ones(len(lows), np.bool_), (lows, highs)), shape=(n, n))
    return len(lows) - n + int(connected_components(matrix, directed=False)[0])


def feedback_edge_number(graph: Graph) -> int:
    return cycle_rank(graph.n, *graph.derived(static_edges))


def adjacency(graph: Graph) -> "csr_array":
    """The symmetric adjacency matrix."""
    from scipy.sparse import csr_array

    lows, highs = static_edges(graph)
    ends = (np.concatenate((lows, highs)), np.concatenate((highs, lows)))
    return csr_array((np.ones(2 * len(lows)), ends), shape=(graph.n, graph.n))
