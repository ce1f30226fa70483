"""Checks a path against the graph as loaded and the query's definition, using no solver's code."""

from collections.abc import Sequence
from itertools import pairwise

from rrx.graph import Arcs, Graph
from rrx.query import Palette, Query


def fault(graph: Graph, query: Query, path: Arcs) -> str | None:
    """What is wrong with the path, or None."""
    arcs = list(zip(*(column.tolist() for column in path), strict=True))
    vertices = [arcs[0][0], *(head for _, head, _, _ in arcs)]
    for arc in arcs:
        if not _has_arc(graph, *arc):
            return f"the graph has no arc {arc}"
    for (_, stop, before, arrival), (tail, _, time, _) in pairwise(arcs):
        if tail != stop:
            return f"it jumps from {stop} to {tail}"
        if not int(query.min_wait[stop]) <= time - arrival <= int(query.max_wait[stop]):
            return f"it waits {time - arrival} at {stop}"
        if query.strict and time <= before:
            return f"it is not strict at {stop}"
    faults = {
        "it repeats a vertex": len(set(vertices)) < len(vertices),
        "it is too long": len(arcs) > query.max_hops,
        "it is too short": query.exact and len(arcs) < query.max_hops,
        "it starts at no source": query.sources is not None and vertices[0] not in query.sources,
        "it misses the target": query.target not in (None, vertices[-1]),
        "it touches a separator": query.blocked[vertices].any(),
        "it departs at other times": query.times is not None
        and path.times.tolist() != query.times.tolist(),
        "its colours are out of order": query.order is not None
        and not all(allowed[v] for allowed, v in zip(query.order, vertices, strict=False)),
        "its colours do not match": query.palette is not None
        and not _matches(query.palette, vertices[1:-1] if query.palette.free_ends else vertices),
    }
    return next((message for message, present in faults.items() if present), None)


def _has_arc(graph: Graph, tail: int, head: int, time: int, arrival: int) -> bool:
    slot = int(graph.slot_times.searchsorted(time))
    if slot == len(graph.slot_times) or graph.slot_times[slot] != time:
        return False
    edges = slice(graph.slot_starts[slot], graph.slot_starts[slot + 1])
    tails, heads = graph.tails[edges], graph.heads[edges]
    joins = (tails == tail) & (heads == head)
    if not graph.directed:
        joins |= (tails == head) & (heads == tail)
    durations = 0 if graph.durations is None else graph.durations[edges]
    return bool((joins & (durations == arrival - time)).any())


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
            for seat, holder in enumerate(holders):
                if place(holder, tried):
                    holders[seat] = vertex
                    return True
        return False

    return all(place(vertex, set()) for vertex in vertices)
