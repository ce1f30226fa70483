"""The papers' exhaustive temporal depth-first search."""

from rrx.algorithms.published import search
from rrx.errors import flag
from rrx.graph import Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution

SUPPORT = search.SUPPORT


def prepare(graph: Graph, resources: Resources) -> None:
    graph.derived(search.out_arcs)


def solve(graph: Graph, query: Query, resources: Resources, *, prune: bool = True) -> Solution:
    return search.exhaustive(graph, query, resources, flag("prune", prune))
