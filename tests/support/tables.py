"""Helpers for the tests of readers and writers."""

from rrx.clock import NO_LIMIT


def edges_of(graph):
    """(source, target, time) of each edge, in the user's terms and in sorted order."""
    ends = (graph.labels.gather(ids) for ids in (graph.tails, graph.heads))
    return sorted(zip(*ends, graph.clock.restore(graph.times), strict=True))


def colors_of(graph):
    if graph.colors is None:
        return []
    owners, names = graph.labels.gather(graph.colors.owners), graph.colors.names
    return list(zip(owners, names.gather(graph.colors.ids), strict=True))


def everything_in(graph):
    """All that a query can see, with lengths of time in the data's unit."""

    def lengths(ticks, default, size):
        if ticks is None:
            return [default] * size
        exact = graph.clock.exactly(ticks)
        return [None if t == NO_LIMIT else x for t, x in zip(ticks, exact, strict=True)]

    ends = (graph.labels.gather(ids) for ids in (graph.tails, graph.heads))
    durations = lengths(graph.durations, 0, len(graph.tails))
    return {
        "labels": graph.labels.to_list(),
        "edges": sorted(zip(*ends, graph.clock.restore(graph.times), durations, strict=True)),
        "directed": graph.directed,
        "zone": graph.clock.zone,
        "min_wait": lengths(graph.min_wait, 0, graph.n),
        "max_wait": lengths(graph.max_wait, None, graph.n),
        "colors": colors_of(graph),
        "defaults": graph.defaults,
    }
