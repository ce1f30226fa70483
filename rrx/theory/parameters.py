"""The underlying graph and its feedback edge number, for `Graph.derived`."""

import numpy as np

from rrx.arrays import Ids, run_starts
from rrx.graph import Graph
from rrx.statistics.underlying import pair_codes


def static_edges(graph: Graph) -> tuple[Ids, Ids]:
    """The lower and the higher end of each."""
    codes = np.sort(pair_codes(graph, directed=False)[graph.tails != graph.heads])
    lows, highs = np.divmod(codes[run_starts(codes)], graph.n or 1)
    return lows.astype(np.int32), highs.astype(np.int32)


def cycle_rank(n: int, lows: Ids, highs: Ids) -> int:
    """The edges of a simple graph beyond a spanning forest."""
    # scipy is slow to import, and listing the algorithms imports this module.
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    matrix = coo_array((np.ones(len(lows), np.bool_), (lows, highs)), shape=(n, n))
    return len(lows) - n + int(connected_components(matrix, directed=False)[0])


def feedback_edge_number(graph: Graph) -> int:
    return cycle_rank(graph.n, *graph.derived(static_edges))
