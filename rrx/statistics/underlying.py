"""The underlying graph: undirected, without times, loops or repeats."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from rrx.arrays import run_starts
from rrx.graph import Graph

if TYPE_CHECKING:
    from scipy.sparse import csr_array


def pair_codes(graph: Graph, directed: bool) -> NDArray[np.int64]:
    """One number for each edge, equal where the ends are."""
    tails, heads = graph.tails, graph.heads
    if not directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    return tails.astype(np.int64) * graph.n + heads


def adjacency(graph: Graph) -> "csr_array":
    """The symmetric adjacency matrix."""
    from scipy.sparse import csr_array  # slow to import, and the widths do not need it

    codes = pair_codes(graph, directed=False)[graph.tails != graph.heads]
    codes.sort()
    low, high = (end.astype(np.int32) for end in np.divmod(codes[run_starts(codes)], graph.n or 1))
    ends = (np.concatenate((low, high)), np.concatenate((high, low)))
    return csr_array((np.ones(2 * len(low)), ends), shape=(graph.n, graph.n))
