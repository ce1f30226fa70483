"""Answers a query with limits in time by an algorithm that knows none.

Arcs before the start or after the deadline are dropped. So are those by which a source would leave
outside its *window*, such as from `start + min_wait` to `start + max_wait`. But a path from one
source may pass through another later, so each source that loses an arc gets a query of its own, and
the answers are merged.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from rrx.arrays import Ids, Mask, Ticks, dense_ranks
from rrx.clock import NO_LIMIT
from rrx.graph import Graph
from rrx.query import Query
from rrx.solution import Reached, Solution, Undecided, best_of, merge_stats


def solve(graph: Graph, query: Query, untimed: Callable[[Graph, Query], Solution]) -> Solution:
    """The query's solution, from `untimed`, which gets no query with a start or a deadline."""
    if not query.is_timed:
        return untimed(graph, query)
    solutions = [untimed(*each) for each in _untimed_queries(graph, query)]
    exact = all(solution.exact for solution in solutions)
    if query.output == "path":
        return replace(best_of(query, solutions), exact=exact)
    reached, undecided = _merged_rows(query, solutions)
    merged = Solution(reached, exact=exact, undecided=undecided, stats=solutions[-1].stats)
    merged.miss_probability = solutions[-1].miss_probability
    return merge_stats(solutions[:-1], merged)


def in_window(query: Query, tails: Ids, times: Ticks) -> Mask:
    """Whether a path may begin with each of these departures, as far as their times go."""
    inside = np.ones(len(tails), np.bool_)
    if query.first_departures is not None:
        earliest, latest = query.first_departures
        inside = (earliest[tails] <= times) & (times <= latest[tails])
    if query.start is None:
        return inside
    waits = (times - query.start).view(np.uint64)  # right, once positive, even beyond 63 bits
    most = query.max_wait[tails]
    open_yet = (times >= query.start) & (waits >= query.min_wait[tails].view(np.uint64))
    inside &= open_yet & ((waits <= most.view(np.uint64)) | (most == NO_LIMIT))
    return inside


def between(graph: Graph, query: Query) -> Mask:
    """The edges that depart no earlier than the start, and arrive by the deadline."""
    times = graph.times
    arrivals = times if graph.durations is None else times + graph.durations
    earliest = query.earliest()
    return (arrivals <= query.deadline) & (earliest is None or times >= earliest)


def _untimed_queries(graph: Graph, query: Query) -> Iterator[tuple[Graph, Query]]:
    """The queries without times. There is at least one, so that an algorithm can refuse."""
    graph = graph.with_edges(between(graph, query))
    plain, starts = query.untimed(), query.starts()
    arcs = graph.arcs()
    allowed = in_window(query, arcs.tails, arcs.times)
    bound = np.zeros(graph.n, np.bool_)
    bound[arcs.tails[~allowed]] = True
    bound &= starts
    if not bound.any():
        yield graph, plain
        return
    if query.walks:
        yield _from_new_source(graph, plain, allowed & starts[arcs.tails])
        return
    free = np.flatnonzero(starts & ~bound).astype(np.int32)
    if len(free):
        yield graph, replace(plain, sources=free)
    leaving = np.unique(arcs.tails[allowed & bound[arcs.tails]])
    if not len(leaving) and not len(free):
        leaving = np.flatnonzero(bound)[:1].astype(np.int32)
    for source in leaving.reshape(-1, 1):
        # The arc back goes with it, as no path enters its own source.
        dropped = (arcs.tails == source) & ~allowed
        dropped = dropped.reshape(len(graph.tails), -1).any(axis=1)
        yield graph.with_edges(~dropped), replace(plain, sources=source)


def _from_new_source(graph: Graph, query: Query, first: Mask) -> tuple[Graph, Query]:
    """A walk may return to its source and leave again, so a new vertex gets the `first` arcs."""
    arcs, n = graph.arcs(), graph.n
    rows = np.append(np.arange(len(first)), np.flatnonzero(first))
    tails, heads, times, arrivals = arcs.take(rows)
    tails[len(first) :] = n
    larger = Graph.from_ids(pl.Series(np.arange(n + 1)), tails, heads, times, arrivals - times)
    return larger, replace(
        query,
        sources=np.array([n], np.int32),
        min_wait=np.append(query.min_wait, 0),
        max_wait=np.append(query.max_wait, NO_LIMIT),
        blocked=np.append(query.blocked, False),
    )


def _merged_rows(query: Query, solutions: Sequence[Solution]) -> tuple[Reached, Undecided | None]:
    """The rows of all sources together, from those of each."""
    ends, reached = query.ends(), Reached.joined([solution.reached for solution in solutions])
    reached = reached.take(ends[reached.vertices])
    if query.output == "events":
        reached = reached.take(dense_ranks(*reached[:3])[1])
    else:
        reached = reached.best(query.objective)

    bounds, is_open = np.full(query.n, NO_LIMIT), np.zeros(query.n, np.bool_)
    bounds[reached.vertices] = reached.costs(query.objective)[0]
    for solution in solutions:
        if solution.undecided is not None:
            np.minimum.at(bounds, *solution.undecided)
            is_open[solution.undecided.vertices] = True
    left = np.flatnonzero(is_open & ends).astype(np.int32)
    return reached, Undecided(left, bounds[left]) if len(left) else None
