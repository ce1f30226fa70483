"""The problems that count what each of many sources reaches: `reach_sizes` and `isolate`."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from rrx.arrays import Mask
from rrx.counting import isolation
from rrx.counting.pairs import Pairs
from rrx.counting.reach_counter import Reach, ReachCounter
from rrx.counting.source_batches import SourceBatches
from rrx.graph import Graph
from rrx.native.common.thresholds import threshold
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Counts, Solution

_FEWEST_SOURCES = 4  # for a batch, whose pass cannot end early as that of one source can


def solve(
    graph: Graph,
    query: Query,
    resources: Resources,
    reach: Reach,
    together: bool,
    candidates: Mask | None,
) -> Solution:
    """Answers a forward query whose output is `counts`.

    Args:
        graph: The graph.
        query: Of `isolate` if it has a budget, else of `reach_sizes`.
        resources: For all sources together.
        reach: Answers the query of one source.
        together: Whether the engine may take many sources in one pass first.
        candidates: The vertices that `isolate` may choose, if not all.

    Returns:
        A solution with `counts`.
    """
    sources = np.arange(graph.n, dtype=np.int32) if query.sources is None else query.sources
    listed, everything = query.budget is not None, Pairs.of(sources[~query.blocked[sources]])
    pays = listed or len(sources) >= threshold(_FEWEST_SOURCES, 1)
    batches = None
    with suppress(TimeoutError):  # in building the index, which leaves every source open
        batches = SourceBatches(graph, query, resources, listed) if together and pays else None
    counter = ReachCounter(reach, batches if batches and batches.applies else None)
    if listed:
        return isolation.choose(counter, query, everything, resources, candidates)
    counts = counter.count(query, everything, resources)
    at_most = counts.at_most(query)[sources] if counts.is_open else None
    return replace(counter.total_work(), counts=Counts(sources, counts.reached[sources], at_most))
