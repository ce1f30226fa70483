"""The two waiting rules under which a shortest walk is a path.

Casteigts, Himmel, Molter and Zschoche, "Finding temporal paths under waiting time constraints",
Observation 4. With no limit on waiting, a walk's loop can be sat out. With no waiting and no
travel times, a walk stays within one instant, and a loop can be cut. With travel times, Δ = 0 is
NP-hard: the graphs of `dataset=sat` keep their answers if each arc lasts until the next departs.
"""

import math

from rrx.algorithms.deterministic import limits
from rrx.algorithms.deterministic.expansion import expand
from rrx.algorithms.support import Support
from rrx.graph import Graph
from rrx.native.deterministic.breadth_first import shortest_walks
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution

SUPPORT = Support()


def refusal(graph: Graph, query: Query) -> str | None:
    if _delta(graph, query) is None:
        return "it needs unlimited waiting, or delta=0 in a graph without travel times"
    return limits.refusal_from_sources(graph, query)


def solve(graph: Graph, query: Query, resources: Resources) -> Solution:
    delta = _delta(graph, query) or 0
    meter = limits.Cost("polynomial", "waiting limit", delta, graph.m).admit(resources, math.inf)
    expansion = expand(graph, query, resources)
    return expansion.solution(*shortest_walks(expansion, meter), delta)


def _delta(graph: Graph, query: Query) -> int | None:
    """The graph's lifetime if no wait can be too long, or 0, or None in a hard case."""
    lifetime = int(graph.slot_times[-1]) - int(graph.slot_times[0]) if graph.m else 0
    if (query.max_wait >= lifetime).all():
        return lifetime
    return 0 if graph.durations is None and not query.max_wait.any() else None
