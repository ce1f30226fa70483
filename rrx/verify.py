"""Checks paths against the graph as loaded and the query's definition, using no solver's code."""

from collections.abc import Sequence

import numpy as np

from rrx.arrays import Ids, Mask, Offsets, Ticks, offsets_of, run_starts
from rrx.clock import NO_LIMIT
from rrx.graph import Arcs, Graph
from rrx.query import Palette, Query
from rrx.solution import Chains


def fault(graph: Graph, query: Query, path: Arcs) -> str | None:
    """What is wrong with the path, or None."""
    return _fault(graph, query, path, np.zeros(1, np.int64))


def chains_fault(graph: Graph, query: Query, chains: Chains) -> str | None:
    """What is wrong with one of the chains, or None."""
    owners, arcs = chains
    if not len(owners):
        return None
    firsts = run_starts(owners)
    lasts = np.append(firsts[1:], len(owners)) - 1
    if ((arcs.tails[firsts] if query.backward else arcs.heads[lasts]) != owners[firsts]).any():
        return "it is another vertex's"
    return _fault(graph, query, arcs, firsts)


def paths_fault(graph: Graph, query: Query, paths: Chains) -> str | None:
    """What is wrong with one of several paths, whose arcs have its number as their vertex."""
    return (
        _fault(graph, query, paths.arcs, run_starts(paths.vertices))
        if len(paths.vertices)
        else None
    )


def listed_fault(
    graph: Graph, query: Query, arcs: Arcs, edges: Offsets, hops: Ids, span: int, closed: bool
) -> str | None:
    """What is wrong with one of several paths of so many `hops`, or cycles if they are `closed`.

    Each arc must be made by just its own of the `edges`, and no path may take longer than `span`.
    """
    tails, heads = graph.tails[edges], graph.heads[edges]
    times = graph.slot_times[graph.slot_starts.searchsorted(edges, "right") - 1]
    arrivals = times if graph.durations is None else times + graph.durations[edges]
    joins = (arcs.tails == tails) & (arcs.heads == heads)
    if not graph.directed:
        joins |= (arcs.tails == heads) & (arcs.heads == tails)
    for at in np.flatnonzero(~joins | (arcs.times != times) | (arcs.arrivals != arrivals)):
        return f"edge {edges[at]} is not the arc {tuple(int(column[at]) for column in arcs)}"
    offsets = offsets_of(hops)
    firsts, lasts = offsets[:-1], offsets[1:] - 1
    if (arrivals[lasts] - times[firsts] > span).any():
        return "it exceeds the span"
    if closed and ((arcs.tails[firsts] != arcs.heads[lasts]) | (hops < 2)).any():
        return "it is no cycle"
    return _rule_fault(graph, query, arcs, firsts, closed)


def _fault(graph: Graph, query: Query, arcs: Arcs, firsts: Offsets) -> str | None:
    """What is wrong with one of several paths, which begin at the arcs `firsts`."""
    for at in np.flatnonzero(graph.edge_ids(arcs) < 0):
        return f"the graph has no arc {tuple(int(column[at]) for column in arcs)}"
    return _rule_fault(graph, query, arcs, firsts)


def _rule_fault(
    graph: Graph, query: Query, arcs: Arcs, firsts: Offsets, closed: bool = False
) -> str | None:
    """The same for arcs that the graph has. A `closed` path has its first vertex as its last."""
    tails, heads, times, arrivals = arcs
    inner = np.ones(len(tails), np.bool_)
    inner[firsts] = False
    inner, stops, waits = inner[1:], heads[:-1], times[1:] - arrivals[:-1]
    for at in np.flatnonzero(inner & (tails[1:] != stops)):
        return f"it jumps from {stops[at]} to {tails[at + 1]}"
    for at in np.flatnonzero(inner & ~_may_wait(query, stops, arrivals[:-1], times[1:])):
        return f"it waits {waits[at]} at {stops[at]}"
    for at in np.flatnonzero(inner & (times[1:] <= times[:-1]) & query.strict):
        return f"it is not strict at {stops[at]}"

    hops = np.diff(firsts, append=len(tails))
    lasts = firsts + hops - 1
    origins, ends = tails[firsts], heads[lasts]
    vertices = heads if closed else np.insert(heads, firsts, origins)
    visits = np.sort(np.repeat(np.arange(len(firsts)) * graph.n, hops + 1 - closed) + vertices)
    sources, start, deadline = query.sources, query.start, query.deadline
    window = query.first_departures
    faults = {
        "it repeats a vertex": (visits[1:] == visits[:-1]).any(),
        "it is too long": hops.max() > query.max_hops,
        "it is too short": query.exactly_k and hops.min() < query.max_hops,
        "it starts at no source": not query.backward and not _all_among(origins, sources),
        "it misses the target": (query.target is not None and (ends != query.target).any())
        or (query.backward and not _all_among(ends, sources)),
        "it touches a separator": query.blocked[vertices].any(),
        "it departs before the start": start is not None and times.min() < start,
        "it departs outside its source's window": window is not None
        and ((times[firsts] < window[0][origins]) | (times[firsts] > window[1][origins])).any(),
        "it arrives after the end": arrivals.max() > deadline,
        "it does not keep its source's waits": start is not None
        and not query.backward
        and not _may_wait(query, origins, np.full(len(hops), start), times[firsts]).all(),
        "it does not keep its target's waits": deadline != NO_LIMIT
        and query.backward
        and not _may_wait(query, ends, arrivals[lasts], np.full(len(hops), deadline)).all(),
    }
    found = next((message for message, present in faults.items() if present), None)
    if found or (query.times is None and query.order is None and query.palette is None):
        return found
    size = query.max_hops  # these conditions come only with `exact`
    paths = zip(vertices.reshape(-1, size + 1), times.reshape(-1, size), strict=True)
    return next(filter(None, (_pattern_fault(query, *path) for path in paths)), None)


def _pattern_fault(query: Query, vertices: Ids, times: Ticks) -> str | None:
    order, palette = query.order, query.palette
    if query.times is not None and times.tolist() != query.times.tolist():
        return "it departs at other times"
    if order is not None and not order[np.arange(len(vertices)), vertices].all():
        return "its colours are out of order"
    if palette is not None:
        colored = vertices[1:-1] if palette.free_ends else vertices
        return None if _matches(palette, colored.tolist()) else "its colours do not match"
    return None


def _all_among(vertices: Ids, allowed: Ids | None) -> bool:
    return allowed is None or bool(np.isin(vertices, allowed).all())


def _may_wait(query: Query, stops: Ids, since: Ticks, until: Ticks) -> Mask:
    waits = (until - since).view(np.uint64)  # a start may lie over 63 bits before an arc
    least, most = query.min_wait[stops], query.max_wait[stops]
    short_enough = (waits <= most.view(np.uint64)) | (most == NO_LIMIT)
    allowed: Mask = (since <= until) & (least.view(np.uint64) <= waits) & short_enough
    return allowed


def _matches(palette: Palette, vertices: Sequence[int]) -> bool:
    """Whether each vertex can take a class within the capacities, by augmenting paths."""
    served: dict[int, list[int]] = {}

    def place(vertex: int, tried: set[int]) -> bool:
        for option in palette.of(vertex).tolist():
            if option in tried:
                continue
            tried.add(option)
            holders = served.setdefault(option, [])
            if len(holders) < palette.capacity[option]:
                holders.append(vertex)
                return True
            for position, holder in enumerate(holders):
                if place(holder, tried):
                    holders[position] = vertex
                    return True
        return False

    return all(place(vertex, set()) for vertex in vertices)
