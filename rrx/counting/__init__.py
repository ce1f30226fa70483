"""The problems that count what each of many sources reaches: `reach_sizes` and `isolate`."""

from dataclasses import replace

import numpy as np

from rrx.counting import isolation
from rrx.counting.batches import Batches
from rrx.counting.census import Census, Reach
from rrx.graph import Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Counts, Solution


def solve(
    graph: Graph, query: Query, resources: Resources, reach: Reach, together: bool
) -> Solution:
    """Answers a forward query whose output is `counts`.

    Args:
        graph: The graph.
        query: Of `isolate` if it has a budget, else of `reach_sizes`.
        resources: For all sources together.
        reach: Answers the query of one source.
        together: Whether the engine may take many sources in one pass first.

    Returns:
        A solution with `counts`.
    """
    batches = Batches(graph, query, listed=query.budget is not None) if together else None
    census = Census(reach, batches if batches and batches.applies else None)
    if query.budget is not None:
        return isolation.choose(census, query, resources)
    sources = np.arange(graph.n, dtype=np.int32) if query.sources is None else query.sources
    tally = census.take(query, sources, resources)
    at_most = tally.at_most(query)[sources] if tally.is_open else None
    return replace(census.account(), counts=Counts(sources, tally.reached[sources], at_most))
