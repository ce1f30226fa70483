"""An extraction finds a best path by repeated calls of an oracle that only says where paths end.

Thejaswi, Gionis and Lauri, "Finding path motifs in large temporal graphs using algebraic
fingerprints", §6.8 and §6.9; the halving is that of Björklund, Kaski and Kowalik, as cited there.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple, get_args

import numpy as np

from rrx.algorithms.published import search
from rrx.algorithms.published.preprocessing import (
    preprocessed,
    preprocessing_miss_probability,
    subgraph,
)
from rrx.arrays import Offsets
from rrx.errors import RrxError, one_of
from rrx.graph import Arcs, Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import SUMMED_STATS, Solution

# `fine_grained` looks inside its oracle, so each algorithm has its own.
Extraction = Literal["fine_grained", "self_reduction", "localization", "none"]
EXTRACTIONS = get_args(Extraction)

# Its `reached` has the best row, by the query's objective, for each vertex of `query.ends()`.
Oracle = Callable[[Graph, Query], Solution]


def check_extraction(query: Query, extraction: str) -> None:
    if one_of("extraction", extraction, EXTRACTIONS) != "fine_grained" and query.output != "path":
        raise RrxError(f"extraction={extraction} needs a problem whose answer is one path")


def solve_path(
    graph: Graph,
    query: Query,
    resources: Resources,
    ends: Oracle,
    *,
    extraction: str,
    preprocess: str,
) -> Solution:
    """Answers a `path` query by any extraction but `fine_grained`."""
    one_of("extraction", extraction, EXTRACTIONS[1:])
    reduction = _Reduction(*preprocessed(graph, query, resources, preprocess), resources, ends)
    solution = reduction.solution
    solution.miss_probability += preprocessing_miss_probability(query, preprocess)
    best = reduction.ask(reduction.query)
    if extraction == "none":
        solution.decision = best is not None
    elif best is not None:
        best = reduction.earliest(best)
        if extraction == "localization":
            solution.path = search.path_into(
                reduction.graph, reduction.query, resources, best.vertex
            )
        else:
            solution.path = reduction.halved_and_searched()
    return solution


class _End(NamedTuple):
    """The last vertex and the hops of a best path."""

    vertex: int
    hops: int


class _Reduction:
    """A graph and a query that shrink for as long as the oracle still finds a best path."""

    def __init__(self, graph: Graph, query: Query, resources: Resources, ends: Oracle) -> None:
        self.graph, self.query, self.resources, self.ends = graph, query, resources, ends
        self.solution = Solution(stats={"oracle_calls": 0})
        self.least_waiting: int | None = None

    def ask(self, query: Query) -> _End | None:
        self.resources.watch.check()
        reply = self.ends(self.graph, query) if self.graph.m else Solution()
        if reply.undecided is not None:
            raise TimeoutError("the time limit ended the work")
        self.solution.miss_probability += reply.miss_probability
        stats = self.solution.stats
        for key, value in (reply.stats | {"oracle_calls": 1}).items():
            known = stats.get(key, 0)
            adds_up = key in SUMMED_STATS
            stats[key] = known + value if adds_up else stats.get(key, value)  # type: ignore[operator]
        reached = reply.reached
        if not len(reached.vertices):
            return None
        row = reached.ranking(query.objective)[0]
        waiting = 0 if reached.waiting is None else int(reached.waiting[row])
        if self.least_waiting is None:
            self.least_waiting = waiting
        if query.objective == "waiting" and waiting > self.least_waiting:
            return None
        return _End(int(reached.vertices[row]), int(reached.hops[row]))

    def narrow(self, query: Query) -> _End | None:
        """Adopts the narrower query if it still has a solution."""
        best = self.ask(query)
        if best is not None:
            self.graph, self.query = subgraph(self.graph, query), query
        return best

    def earliest(self, best: _End) -> _End:
        """Binary search on time, by yes and no alone. Fixes the query's deadline and length."""
        if self.query.objective == "hops":
            self.query = replace(self.query, exact=True, max_hops=best.hops)
        graph = self.graph
        arrivals = graph.slot_times
        if graph.durations is not None:
            arrivals = np.unique(graph.times + graph.durations)
        low, high = 0, int(arrivals.searchsorted(self.query.deadline, "right")) - 1
        while low < high:
            middle = (low + high) // 2
            if found := self.narrow(replace(self.query, deadline=int(arrivals[middle]))):
                best, high = found, middle
            else:
                low = middle + 1
        deadline = int(arrivals[high])
        self.query = replace(self.query, deadline=deadline, exact=True, max_hops=best.hops)
        return best

    def halved_and_searched(self) -> Arcs:
        """Drops halves of the vertices until only a path's are left, then searches those."""
        left = np.union1d(self.graph.tails, self.graph.heads)
        left = left[~self.query.blocked[left]]
        spare = len(left) - (self.query.max_hops + 1)
        sources = self.query.sources
        fixed = [*(sources if sources is not None and len(sources) == 1 else ()), self.query.target]
        # No best path avoids a set in this queue.
        needed = deque([np.setdiff1d(left, [v for v in fixed if v is not None]).astype(np.int64)])
        while needed and spare > 0:
            vertices = needed.popleft()
            if len(vertices) < 2:
                continue
            halves = np.array_split(vertices, 2)
            for dropped, kept in (halves, halves[::-1]):
                if len(dropped) <= spare and self._drop(dropped):
                    spare -= len(dropped)
                    needed.append(kept)
                    break
            else:
                needed.extend(halves)
        return search.exhaustive(self.graph, self.query, self.resources).path

    def _drop(self, vertices: Offsets) -> bool:
        blocked = self.query.blocked.copy()
        blocked[vertices] = True
        return self.narrow(replace(self.query, blocked=blocked)) is not None
