"""The papers' exhaustive temporal depth-first search."""

from rrx.algorithms.published import search
from rrx.errors import flag
from rrx.graph import Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution


def refusal(graph: Graph, query: Query) -> str | None:
    return "it finds paths, not walks" if query.walks else None


def prepare(graph: Graph) -> None:
    graph.derived(search.out_arcs)


def solve(graph: Graph, query: Query, resources: Resources, *, prune: bool = True) -> Solution:
    return search.exhaustive(graph, query, resources, flag("prune", prune))
