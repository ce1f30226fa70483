"""What is known of a query when the time limit ends it before any work is done."""

import numpy as np

from rrx.algorithms.engine.index import origin_of
from rrx.arrays import Mask
from rrx.graph import Graph
from rrx.query import Query
from rrx.solution import Solution, Undecided


def least_cost(graph: Graph, query: Query) -> int:
    """A lower bound on the objective that holds for every path."""
    return {"arrival": origin_of(graph), "hops": 1, "waiting": 0}[query.objective]


def nothing_decided(graph: Graph, query: Query, ends: Mask | None = None) -> Solution:
    """The solution in which all `ends`, or all the query's, are undecided."""
    vertices = np.flatnonzero(query.ends() if ends is None else ends).astype(np.int32)
    vertices = vertices[: 1 if query.output == "path" else None]
    undecided = Undecided(vertices, np.full(len(vertices), least_cost(graph, query)))
    return Solution(
        undecided=undecided if len(vertices) else None, stats={"proved": 0, "sieved": 0}
    )
