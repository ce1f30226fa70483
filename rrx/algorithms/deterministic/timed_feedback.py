"""This algorithm tries each way in which a path can meet a timed feedback vertex set.

That set holds pairs of a vertex and a time, without whose arcs the underlying graph is a forest.
The path's visits to them are its *stops*, which are joined by disjoint paths in the forest.

Casteigts, Himmel, Molter and Zschoche, "Finding temporal paths under waiting time constraints",
Algorithm 6.1.
"""

import math
from collections.abc import Iterator
from importlib import import_module
from itertools import pairwise

import numpy as np

from rrx.algorithms.deterministic import appearances, limits
from rrx.algorithms.deterministic.expansion import expand
from rrx.algorithms.deterministic.forest import PYTHON_STEP
from rrx.algorithms.deterministic.segments import Leg, Segments, Stop
from rrx.algorithms.support import Support
from rrx.graph import Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution
from rrx.statistics.underlying import feedback_edge_number

_BYTES_PER_ARC = 500  # for each stop

SUPPORT = Support()
refusal = limits.refusal_from_sources


def prepare(graph: Graph, resources: Resources) -> None:
    graph.derived(feedback_edge_number)
    import_module("scipy.optimize")  # takes longer than most runs


def cost(graph: Graph, query: Query, size: int) -> limits.Cost:
    """Returns the bound on the steps for a feedback set of that `size`.

    Each ordering of stops looks for disjoint segments once for each way to end the path.
    """
    steps = math.inf
    if size <= appearances.MAX_SIZE:
        orderings = math.factorial(size) * 2**size
        steps = float(PYTHON_STEP * orderings * (graph.m + 3**size * graph.n))
    return limits.Cost("timed_feedback", "timed feedback vertex set's size", size, steps, True)


def solve(
    graph: Graph,
    query: Query,
    resources: Resources,
    *,
    feedback_set: object = None,
    max_steps: float = limits.MAX_STEPS,
) -> Solution:
    stats: dict[str, int] = {}
    if feedback_set is None:
        chosen, stats["parameter_at_least"] = appearances.small_set(graph, resources)
    else:
        chosen = appearances.given_set(graph, feedback_set)
    meter = cost(graph, query, len(chosen)).admit(resources, max_steps)
    sources = np.flatnonzero(query.starts()).tolist()
    stops = len(sources) + 2 * len(chosen)
    resources.require_memory(_BYTES_PER_ARC * graph.m * stops, "algorithm timed_feedback")
    expansion = expand(graph, query, resources)
    segments = Segments(expansion, chosen, meter)
    best: dict[int, tuple[int, int]] = {}
    fewest, route = np.zeros(len(expansion.nodes), np.int32), []
    for source in sources:
        start = Stop(source, *expansion.vertex_starts[source : source + 2].tolist())
        for ordering in _orderings(segments, [start]):
            for legs in _better_paths(segments, ordering, best):
                fewest[legs[-1].last_arc] = best[legs[-1].segment.vertex][1]
                if query.output == "path":
                    route = [arc for leg in legs for arc in leg.segment.route(leg.last_arc)]
    solution = expansion.solution(fewest, route, len(chosen))
    solution.stats |= stats
    return solution


def _orderings(segments: Segments, stops: list[Stop]) -> Iterator[list[Stop]]:
    """Yields the orderings that begin with `stops` and whose stops are joined by segments."""
    yield stops
    for stop in segments.after(stops[-1]).stops if len(stops) <= segments.max_hops else ():
        if all(stop.vertex != earlier.vertex for earlier in stops):
            yield from _orderings(segments, [*stops, stop])


def _better_paths(
    segments: Segments, stops: list[Stop], best: dict[int, tuple[int, int]]
) -> Iterator[list[Leg]]:
    """The paths with just these stops that improve `best`, the (arrival, hops) of each vertex."""
    taken = {stop.vertex for stop in stops}
    families = []
    for before, stop in pairwise(stops):
        legs = segments.after(before).stops[stop]
        segments.meter.spend(PYTHON_STEP * sum(leg.segment.hops for leg in legs))
        families.append([leg for leg in legs if taken.isdisjoint(leg.segment.inner)])
    if not all(families):
        return
    least = sum(min(leg.segment.hops for leg in family) for family in families)
    paths = [[leg.segment.inner for leg in family] for family in families]
    endings: list[Leg | None] = [*segments.after(stops[-1]).endings]
    if stops[-1].arrival is not None and segments.goals[stops[-1].vertex]:
        endings.append(None)  # the path ends at its last stop
    segments.meter.spend(PYTHON_STEP * len(endings))
    for ending in endings:
        last = families[-1][0] if ending is None else ending
        vertex, arrival = last.segment.vertex, segments.arrivals[last.last_arc]
        to_beat = best.get(vertex, (math.inf, 0))
        bound = least + (0 if ending is None else ending.segment.hops)
        if bound > segments.max_hops or (arrival, bound) >= to_beat:
            continue
        picks: list[int] | None = []
        if families:
            rest = [] if ending is None else [link.vertex for link in ending.segment.chain()]
            if not taken.isdisjoint(rest):
                continue
            picks = segments.forest.disjoint_paths([*paths, [rest]], segments.meter)
        if picks is None:
            continue
        legs = [family[pick] for family, pick in zip(families, picks, strict=False)]
        legs += [] if ending is None else [ending]
        hops = sum(leg.segment.hops for leg in legs)
        if hops <= segments.max_hops and (arrival, hops) < to_beat:
            best[vertex] = arrival, hops
            yield legs
