"""The fastest exact route: bounds from walks, then certificates, then the sieve."""

from rrx.engine.index import events_of
from rrx.engine.solve import Engine
from rrx.graph import Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution


def refusal(graph: Graph, query: Query) -> str | None:
    return None


def prepare(graph: Graph) -> None:
    events_of(graph)


def solve(graph: Graph, query: Query, resources: Resources) -> Solution:
    return Engine(resources, search=True).solve(graph, query)
