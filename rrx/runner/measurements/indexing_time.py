"""Times the building of a graph's index, which the row's `load_s` then leaves out."""

import time
from dataclasses import replace

from rrx.algorithms.engine.index import events_of
from rrx.graph import Graph
from rrx.resources import Resources


def indexing_time(graph: Graph, resources: Resources) -> dict[str, float]:
    """The `events` of the index, and the seconds that it takes to build."""
    start = time.perf_counter()
    index = events_of(replace(graph), resources)  # a copy has no index yet
    return {"events": len(index.heads), "index_s": time.perf_counter() - start}
