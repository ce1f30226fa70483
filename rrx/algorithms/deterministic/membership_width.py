"""This algorithm is a dynamic program that remembers only a path's active vertices.

A vertex is *active* from the time of its first arc to that of its last, so only those can come
again. The *width* is the most vertices that are active at one time.

Cauvi and Viennot, "Parameterized restless temporal path", Algorithms 1 and 2.
"""

import math

import numpy as np

from rrx.algorithms.deterministic import limits
from rrx.algorithms.deterministic.expansion import expand
from rrx.clock import NO_LIMIT
from rrx.graph import Graph
from rrx.native.deterministic.traces import scan
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution
from rrx.statistics.widths import vertex_width

MAX_WIDTH = 64  # a trace is one word

SUPPORT = limits.SUPPORT


def prepare(graph: Graph, resources: Resources) -> None:
    graph.derived(vertex_width)


def cost(graph: Graph, query: Query) -> limits.Cost:
    width = graph.derived(vertex_width)
    traces = limits.subsets(max(width - 1, 0), query.max_hops) if width <= MAX_WIDTH else math.inf
    lengths = query.max_hops if query.exactly_k else 1
    name = "vertex interval-membership width"
    return limits.Cost("membership_width", name, width, graph.m * traces * lengths, may_try=True)


def solve(
    graph: Graph, query: Query, resources: Resources, *, max_steps: float = limits.MAX_STEPS
) -> Solution:
    bound = cost(graph, query)
    meter = bound.admit(resources, max_steps)
    expansion = expand(graph, query, resources)
    arcs = expansion.arcs
    last = np.full(graph.n, -NO_LIMIT, np.int64)
    for vertices in (arcs.tails, arcs.heads):
        np.maximum.at(last, vertices, arcs.arrivals)
    by_time = np.argsort(arcs.times[expansion.node_starts[:-1]], kind="stable").astype(np.int32)
    by_last = np.argsort(last, kind="stable").astype(np.int32)
    return expansion.solution(*scan(expansion, by_time, by_last, last, meter), bound.value)
