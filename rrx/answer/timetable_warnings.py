"""Warnings that a traveller could do better than an answer, in a way that the graph lacks."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rrx.arrays import Ids, Mask, Ticks
from rrx.clock import Clock
from rrx.graph import Graph
from rrx.query import Query
from rrx.solution import Solution


def timetable_warnings(graph: Graph, query: Query, solution: Solution) -> Iterator[str]:
    """Yields a warning if later days, or a footpath alone, may beat the solution."""
    if graph.timetable is None or not graph.timetable.in_seconds or query.sources is None:
        return
    if query.problem not in ("path", "reach", "reached_by"):
        return
    goals = ~query.blocked
    goals[query.sources] = False
    if query.target is not None:
        goals &= np.arange(graph.n) == query.target
    # The arrival at each goal, or the departure from it if the query runs backward.
    times = np.full(graph.n, -np.inf if query.backward else np.inf)
    if query.output != "path":
        times[solution.reached.vertices] = solution.reached.arrivals
    elif len(solution.path.tails):
        times[solution.path.heads[-1]] = solution.path.arrivals[-1]
    elif solution.found:
        return
    query = replace(query, start=query.earliest())
    yield from _of_later_days(graph, query, times[goals])
    yield from _of_footpaths(graph, query, goals, times)


def _of_later_days(graph: Graph, query: Query, arrivals: np.ndarray) -> Iterator[str]:
    assert graph.timetable is not None
    if graph.timetable.next_departure is None or query.start is None:
        return
    departure = graph.timetable.next_departure * graph.clock.split
    if query.backward or graph.windowed.end or query.deadline < departure:
        return
    # No traveller can still be waiting after this time.
    wait, ride = int(query.max_wait.max()), graph.derived(_longest_ride)
    last_arrival = max(int(graph.slot_times[-1]) + ride, query.start)
    latest = wait + min(last_arrival, query.start + (query.max_hops - 1) * (wait + ride))
    may_wait = latest >= departure or query.first_departures is not None
    if may_wait and (arrivals > departure).any():
        yield (
            "the end of the service day may have cut this answer; dataset.days adds further days, "
            f"whose trips leave from {_clock_time(graph, departure)} on"
        )


def _of_footpaths(graph: Graph, query: Query, goals: Mask, times: np.ndarray) -> Iterator[str]:
    tails, heads, ticks = graph.derived(_footpaths)
    near, far = (heads, tails) if query.backward else (tails, heads)
    usable = query.starts()[near] & goals[far]
    if query.start is not None:
        usable &= ticks <= query.deadline - max(query.start, 0)
    if query.backward:
        usable &= query.deadline - ticks > times[far]
    elif query.start is not None:
        usable &= query.start + ticks < times[far]
    if usable.any():
        row = np.flatnonzero(usable)[ticks[usable].argmin()]
        tail, head = (graph.labels[int(ends[row])] for ends in (tails, heads))
        arrival = ""
        if query.start is not None and not query.backward:
            arrival = f", arriving at {_clock_time(graph, query.start + int(ticks[row]))}"
        others = len(np.unique(far[usable])) - 1
        yield (
            f"walking is sooner than this answer, as every path has a ride: {tail} to {head} takes "
            f"{_clock_time(graph, int(ticks[row]))} on foot{arrival}"
            + (f"; so it is for {others:,} more" if others else "")
        )


def _footpaths(graph: Graph) -> tuple[Ids, Ids, Ticks]:
    """The tails, heads and ticks of the footpaths between the graph's vertices."""
    assert graph.timetable is not None
    ids = {str(label): vertex for vertex, label in enumerate(graph.labels)}
    columns = (graph.timetable.footpaths[name] for name in ("tail", "head", "seconds"))
    rows = [
        (ids[tail], ids[head], seconds * graph.clock.split)
        for tail, head, seconds in zip(*columns, strict=True)
        if tail in ids and head in ids
    ]
    tails, heads, ticks = np.array(rows, np.int64).reshape(-1, 3).T
    return tails.astype(np.int32), heads.astype(np.int32), ticks


def _longest_ride(graph: Graph) -> int:
    return 0 if graph.durations is None else int(graph.durations.max())


def _clock_time(graph: Graph, ticks: int) -> str:
    return str(Clock("time").restore(np.array([ticks // graph.clock.split]))[0])
