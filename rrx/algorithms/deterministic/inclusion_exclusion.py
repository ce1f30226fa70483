"""This algorithm counts paths by inclusion and exclusion over the sets of vertices.

Each node of the δ-expansion has its vertex as its colour, so a restless path is a *rainbow* path
there: one that repeats no colour.

Thejaswi, Lauri and Gionis, "Restless reachability problems in temporal graphs", §4.8.
"""

import math
from collections.abc import Iterator

import numpy as np

from rrx.algorithms.deterministic import limits
from rrx.algorithms.deterministic.expansion import Expansion, expand
from rrx.arrays import Ids, Mask
from rrx.graph import Graph
from rrx.native.common.meter import Meter
from rrx.native.deterministic.rainbow_counts import count_paths
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution

SUPPORT = limits.SUPPORT
refusal = limits.refusal_from_sources


def cost(graph: Graph, query: Query) -> limits.Cost:
    steps = limits.subsets(graph.n - 1, query.max_hops) * query.max_hops * graph.m
    return limits.Cost("inclusion_exclusion", "number of vertices", graph.n, steps)


def solve(
    graph: Graph, query: Query, resources: Resources, *, max_steps: float = limits.MAX_STEPS
) -> Solution:
    meter = cost(graph, query).admit(resources, max_steps)
    expansion = expand(graph, query, resources)
    colors, most = np.unique(expansion.arcs.heads), expansion.max_hops
    resources.require_memory(20 * most * len(expansion.nodes), "counting paths")
    exists = _path_ends(expansion, colors, most, meter)
    if query.exactly_k:
        exists[:-1] = False
    fewest = np.where(exists.any(axis=0), exists.argmax(axis=0) + 1, 0).astype(np.int32)
    route: list[int] = []
    if query.output == "path" and len(best := expansion.best_arcs(fewest)):
        route = _route(expansion, colors, int(best[0]), int(fewest[best[0]]), meter)
    return expansion.solution(fewest, route, graph.n)


def _route(expansion: Expansion, colors: Ids, last: int, hops: int, meter: Meter) -> list[int]:
    """Returns a path's arcs, found from the `last` back by counting without the vertices used."""
    route = [last]
    for length in range(hops - 1, 0, -1):
        colors = colors[colors != expansion.arcs.heads[route[-1]]]
        node = expansion.nodes[route[-1]]
        leads_on = (expansion.begins <= node) & (node < expansion.ends)
        route.append(int((_path_ends(expansion, colors, length, meter)[-1] & leads_on).argmax()))
    return route[::-1]


def _path_ends(expansion: Expansion, colors: Ids, most: int, meter: Meter) -> Mask:
    """Returns a table of the arcs with which paths end.

    Its entry `[l - 1, arc]` says whether a path of l arcs that enters only `colors` ends with the
    arc.
    """
    exists = np.zeros((most, len(expansion.nodes)), np.bool_)
    for modulus in _moduli(_count_bits(expansion, most)):
        exists |= count_paths(expansion, colors, most, modulus, meter) != 0
    return exists


def _count_bits(expansion: Expansion, most: int) -> float:
    """Returns a bound on the bits in the number of paths that end with one arc.

    A path is fixed by its last arc and the choice of an arc into each of its other nodes.
    """
    size = len(expansion.node_starts)
    changes = np.bincount(expansion.begins, minlength=size)
    changes -= np.bincount(expansion.ends, minlength=size)
    choices = np.ones(len(expansion.starts), np.int64)
    owners = expansion.arcs.tails[expansion.node_starts[:-1]]
    np.maximum.at(choices, owners, changes.cumsum()[:-1])
    return float(np.log2(np.sort(choices)[::-1][: most - 1]).sum())


def _moduli(bits: float) -> Iterator[int]:
    """Coprime moduli whose product exceeds 2^bits: a count that all divide is zero."""
    product, modulus = 1, 2**63 - 1
    while math.log2(product) < bits + 1:
        if math.gcd(product, modulus) == 1:
            yield modulus
            product *= modulus
        modulus -= 1
