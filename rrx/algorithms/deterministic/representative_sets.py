"""This algorithm finds short paths by keeping few of the paths to each node of the δ-expansion.

Those kept are a *representative family*: if any path to the node can be completed without repeating
a vertex, one of them can.

Casteigts, Himmel, Molter and Zschoche, "Finding temporal paths under waiting time constraints",
Theorem 9 (ii).
"""

import math

from rrx.algorithms.deterministic import limits
from rrx.algorithms.deterministic.expansion import expand
from rrx.graph import Graph
from rrx.native.deterministic.families import independent_paths
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution

MAX_K = 22  # a wedge passes through all 2^k minors

SUPPORT = limits.SUPPORT
refusal = limits.refusal_from_sources


def cost(graph: Graph, query: Query, edges: int | None = None) -> limits.Cost:
    """The bound on the algorithm's steps.

    `edges` counts those of the expansion; without it, the cost is that of one for each arc.
    """
    k, steps = query.max_hops + 1, math.inf
    if k <= MAX_K:
        rank = _rank(query)
        eliminations = sum(math.comb(rank, size) ** 3 for size in range(rank + 1))
        steps = float(eliminations * (graph.m if edges is None else edges))
    return limits.Cost("representative_sets", "path size k", k, steps, may_try=True)


def solve(
    graph: Graph, query: Query, resources: Resources, *, max_steps: float = limits.MAX_STEPS
) -> Solution:
    cost(graph, query).admit(resources, max_steps)
    expansion = expand(graph, query, resources)
    bound = cost(graph, query, int((expansion.ends - expansion.begins).sum()))
    found = independent_paths(expansion, _rank(query), bound.admit(resources, max_steps))
    return expansion.solution(*found, bound.value)


def _rank(query: Query) -> int:
    """Returns how many vertices of a path must be checked for repeats.

    The source, the vertex of the node at hand and a target cannot clash with another.
    """
    return max(query.max_hops - 1 - (query.target is not None), 0)
