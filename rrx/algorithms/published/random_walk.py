"""Random temporal walks. What they find is real, but it need not be all, nor the best."""

from typing import Literal

from rrx.algorithms.published import search
from rrx.errors import one_of, whole_number
from rrx.graph import Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution

SUPPORT = search.SUPPORT


def prepare(graph: Graph, resources: Resources) -> None:
    graph.derived(search.out_arcs)


def solve(
    graph: Graph,
    query: Query,
    resources: Resources,
    *,
    walks: int = 100_000,
    draw: Literal["arc", "time"] = "arc",
) -> Solution:
    by_time = one_of("draw", draw, ("arc", "time")) == "time"
    count = whole_number("walks", walks, 1, 2**62)
    return search.random_walks(graph, query, resources, count, by_time)
