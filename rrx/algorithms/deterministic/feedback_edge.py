"""This algorithm checks each path between two vertices of the underlying graph against the times.

There are at most 2^f of them, where the *feedback edge number* f counts the edges that must go to
leave a forest.

Casteigts, Himmel, Molter and Zschoche, "Finding temporal paths under waiting time constraints",
Theorem 18 with Lemma 2.
"""

import numpy as np

from rrx.algorithms.deterministic import limits
from rrx.algorithms.deterministic.expansion import expand
from rrx.arrays import run_starts
from rrx.graph import Graph
from rrx.native.deterministic.static_paths import core, try_all
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution
from rrx.statistics.underlying import feedback_edge_number, static_edges

MAX_TRIED = 64

SUPPORT = limits.SUPPORT


def prepare(graph: Graph, resources: Resources) -> None:
    graph.derived(feedback_edge_number)


def cost(graph: Graph, query: Query) -> limits.Cost:
    edges = graph.derived(feedback_edge_number)
    starts = graph.n if query.sources is None else len(query.sources)
    steps = starts * graph.m * limits.subsets(edges, query.max_hops)
    return limits.Cost("feedback_edge", "feedback edge number", edges, steps, edges <= MAX_TRIED)


def solve(
    graph: Graph, query: Query, resources: Resources, *, max_steps: float = limits.MAX_STEPS
) -> Solution:
    bound = cost(graph, query)
    meter = bound.admit(resources, max_steps)
    within = core(*graph.derived(static_edges), query.starts() | query.ends())
    expansion = expand(graph, query, resources, within)
    codes = expansion.arcs.tails.astype(np.int64) * graph.n + expansion.arcs.heads
    by_edge = np.argsort(codes, kind="stable").astype(np.int32)
    firsts = run_starts(codes[by_edge])
    first_edge = expansion.arcs.tails[by_edge[firsts]].searchsorted(np.arange(graph.n + 1))
    found = try_all(expansion, by_edge, np.append(firsts, len(codes)), first_edge, meter)
    return expansion.solution(*found, bound.value)
