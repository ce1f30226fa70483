"""Runs the temporal depth-first search, forward or in reverse, and the random walks."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from rrx.algorithms.support import OUTPUTS, PATTERNS, Support
from rrx.arrays import Ids, Mask, Offsets, Ticks, ranges
from rrx.clock import NO_LIMIT
from rrx.draws import Draws
from rrx.errors import MemoryLimitError
from rrx.graph import Arcs, Graph
from rrx.native.published import temporal_dfs
from rrx.native.published.out_arcs import group_by_tail
from rrx.native.published.temporal_dfs import Searcher
from rrx.objectives import OBJECTIVES
from rrx.query import Query
from rrx.resources import Resources, memory_limits
from rrx.solution import Reached, Solution

SUPPORT = Support(OUTPUTS, ("arrival", "hops", "waiting"), PATTERNS)
INDEX_BYTES_PER_ARC = 44  # while it is built


class OutArcs(NamedTuple):
    """The arcs grouped by tail.

    Vertex `v` has the arcs `starts[v]:starts[v + 1]`, in order of time.
    """

    starts: Offsets
    heads: Ids
    times: Ticks
    arrivals: Ticks
    departures: Ticks  # what `strict` and `times` speak of: the arrivals, if time runs backward

    @classmethod
    def of(cls, n: int, arcs: Arcs, backward: bool = False) -> Self:
        starts, order = group_by_tail(n, *arcs)
        times = arcs.times[order]
        arrivals = times if np.array_equal(arcs.times, arcs.arrivals) else arcs.arrivals[order]
        return cls(starts, arcs.heads[order], times, arrivals, arrivals if backward else times)

    def take(self, arcs: Ids) -> Arcs:
        tails = (self.starts.searchsorted(arcs, "right") - 1).astype(np.int32)
        return Arcs(tails, self.heads[arcs], self.times[arcs], self.arrivals[arcs])


def out_arcs(graph: Graph) -> OutArcs:
    return OutArcs.of(graph.n, graph.arcs())


def exhaustive(graph: Graph, query: Query, resources: Resources, prune: bool = True) -> Solution:
    index = _index(graph, resources)
    starts = np.flatnonzero(query.starts()).astype(np.int32)
    degrees = np.diff(index.starts)[starts]
    resources.require_memory(24 * int(degrees.sum()), "the list of first arcs")
    first_arcs = ranges(index.starts[starts], degrees).astype(np.int32)
    run = partial(temporal_dfs.search, tails=starts.repeat(degrees), first_arcs=first_arcs)
    return _solved(run, index, query, query.ends(), query.objective, prune, resources)


def random_walks(
    graph: Graph, query: Query, resources: Resources, walks: int, by_time: bool
) -> Solution:
    index = _index(graph, resources)
    starts = np.flatnonzero(query.starts()).astype(np.int32)
    key = Draws(resources.seed, "random walks").word()
    slot_times = graph.slot_times if by_time else None
    run = partial(
        temporal_dfs.random_walks, starts=starts, walks=walks, key=key, slot_times=slot_times
    )
    solution = _solved(run, index, query, query.ends(), query.objective, True, resources)
    return replace(solution, exact=False)


def path_into(graph: Graph, query: Query, resources: Resources, end: int) -> Arcs:
    """A solving path that reaches `end` at the query's deadline, found from its last arc back."""
    resources.require_memory(2 * INDEX_BYTES_PER_ARC * graph.m, "the index of arcs")
    mirrored = _mirrored(graph.arcs())
    if graph.durations is not None:
        mirrored = mirrored.take(np.argsort(mirrored.times, kind="stable"))
    index = OutArcs.of(graph.n, mirrored, backward=True)
    last_arcs = np.arange(index.starts[end], index.starts[end + 1], dtype=np.int32)
    last_arcs = last_arcs[index.times[last_arcs] == -query.deadline]
    backward = replace(
        query,
        target=None,
        deadline=NO_LIMIT,
        order=None if query.order is None else query.order[::-1].copy(),
        times=None if query.times is None else -query.times[::-1],
    )
    objective = "waiting" if query.objective == "waiting" else "any"
    run = partial(temporal_dfs.search, tails=np.full_like(last_arcs, end), first_arcs=last_arcs)
    return _mirrored(_solved(run, index, backward, query.starts(), objective, True, resources).path)


def _mirrored(arcs: Arcs) -> Arcs:
    """The arcs as they look when time runs backward."""
    tails, heads, times, arrivals = arcs
    return Arcs(heads[::-1].copy(), tails[::-1].copy(), -arrivals[::-1], -times[::-1])


def _index(graph: Graph, resources: Resources) -> OutArcs:
    resources.require_memory(INDEX_BYTES_PER_ARC * graph.m, "the index of arcs")
    return graph.derived(out_arcs)


def _solved(
    run: Callable[[list[Searcher]], None],
    index: OutArcs,
    query: Query,
    ends: Mask,
    objective: str,
    prune: bool,
    resources: Resources,
) -> Solution:
    """Each thread keeps results of its own, so fewer run where memory is short."""
    per_thread = (80 if query.output == "reach" else 2) * query.n
    per_thread += 32 * min(query.max_hops, query.n)
    resources.require_memory(per_thread, "the search")
    most = min(resources.threads, resources.free_memory() // max(per_thread, 1))
    for threads in (most, 1) if most > 1 else (1,):
        # Merging the sets of events and making rows of them takes several times their size.
        event_bytes = max(resources.free_memory(), 0) // (8 * threads)
        searchers = [
            Searcher(index, query, ends, objective, prune, event_bytes, resources.watch)
            for _ in range(threads)
        ]
        run(searchers)
        if not any(searcher.overflowed for searcher in searchers):
            solution = _merged(index, query, searchers)
            if threads < resources.threads:
                solution.stats["threads_used"] = threads
            return solution
        searchers.clear()
    raise MemoryLimitError(f"the answer's rows do not fit in memory ({memory_limits()})")


def _merged(index: OutArcs, query: Query, searchers: list[Searcher]) -> Solution:
    solution = Solution(stats={"steps": sum(searcher.steps for searcher in searchers)})
    if query.output == "path":
        _, arcs = min((searcher.best_path() for searcher in searchers), key=lambda best: best[0])
        solution.path = index.take(arcs)
    elif query.output == "events":
        hops, ends = np.divmod(
            np.concatenate([searcher.event_keys() for searcher in searchers]), 2**32
        )
        rows = np.column_stack((index.heads[ends], index.arrivals[ends], hops))
        solution.reached = Reached.from_rows(np.unique(rows, axis=0))
    else:
        costs = np.concatenate([searcher.best_costs() for searcher in searchers])
        found = np.flatnonzero(costs[:, 0] != np.iinfo(np.int64).max)
        columns = dict(zip(OBJECTIVES[query.objective].costs, costs[found].T, strict=False))
        vertices, lengths = (found % query.n).astype(np.int32), columns["hops"].astype(np.int32)
        reached = Reached(vertices, columns["arrival"], lengths, columns.get("waiting"))
        solution.reached = reached.best(query.objective)
    return solution
