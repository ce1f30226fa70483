"""The tuned algebraic sieve alone, with no search for paths."""

from rrx.engine import solve as engine
from rrx.engine.index import events_of
from rrx.graph import Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution


def refusal(graph: Graph, query: Query) -> str | None:
    return "it sieves walks out, so it cannot report them" if query.walks else None


def prepare(graph: Graph) -> None:
    events_of(graph)


def solve(graph: Graph, query: Query, resources: Resources) -> Solution:
    return engine.solve(graph, query, resources, search=False)
