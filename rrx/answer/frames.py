"""A solution's rows and arcs as tables, in the user's labels and times."""

from fractions import Fraction

import numpy as np
import polars as pl

from rrx.arrays import Offsets, Ticks
from rrx.graph import Arcs, Graph
from rrx.objectives import OBJECTIVES
from rrx.query import Query
from rrx.solution import Solution


def reached_frame(graph: Graph, query: Query, solution: Solution) -> pl.DataFrame:
    """The rows of `solution.reached`, by vertex, with the bounds of what is undecided."""
    reached = solution.reached
    order: slice | Offsets = slice(None)
    if not (reached.vertices[1:] > reached.vertices[:-1]).all():
        order = np.lexsort((reached.hops, reached.arrivals, reached.vertices))
    columns = {
        "vertex": graph.labels[reached.vertices[order]],
        "departure" if query.backward else "arrival": graph.clock.restore(reached.arrivals[order]),
        "hops": pl.Series(reached.hops[order].astype(np.int64)),
    }
    if OBJECTIVES[query.objective].span is not None:
        spans = reached.costs(query.objective)[0]
        columns[query.objective] = graph.clock.restore_spans(spans[order])
    if solution.undecided is None:
        return pl.DataFrame(columns)
    # A full join with the undecided vertices, by hand, as that of polars hangs after a fork.
    undecided, bounds = solution.undecided
    pathless = undecided[~np.isin(undecided, reached.vertices)]
    vertices = np.concatenate([reached.vertices[order], pathless])
    places = np.full(graph.n, -1)
    places[undecided] = np.arange(len(undecided))
    rows = np.concatenate([np.arange(len(reached.vertices)), np.full(len(pathless), -1)])
    columns = {name: _gathered(column, rows) for name, column in columns.items()}
    columns |= {"vertex": graph.labels[vertices], "undecided": pl.Series(places[vertices] >= 0)}
    bound = "upper_bound" if query.backward and query.objective == "arrival" else "lower_bound"
    columns[bound] = _gathered(bound_of(graph, query, bounds), places[vertices])
    return pl.DataFrame(columns)


def _gathered(column: pl.Series, rows: Offsets) -> pl.Series:
    """The values in `rows`, and null where a row is -1."""
    return column.gather(pl.Series(rows).cast(pl.UInt32, strict=False))


def bound_of(graph: Graph, query: Query, bounds: Ticks) -> pl.Series:
    """Values of the query's objective, in the user's units."""
    if query.objective == "hops":
        return pl.Series(bounds)
    restore = graph.clock.restore if query.objective == "arrival" else graph.clock.restore_spans
    return restore(bounds)


def arcs_frame(graph: Graph, path: Arcs, edges: Offsets | None = None) -> pl.DataFrame:
    """A row for each arc of `path`, with the attributes of its edge.

    `edges` are the ids of those. By default each is the first edge that makes the arc.
    """
    columns = {
        "source": graph.labels[path.tails],
        "target": graph.labels[path.heads],
        "time": graph.clock.restore(path.times),
        "arrival": graph.clock.restore(path.arrivals),
    }
    if graph.attributes is not None:
        edges = graph.edge_ids(path) if edges is None else edges
        columns |= {column.name: _gathered(column, edges) for column in graph.attributes}
    return pl.DataFrame(columns)


def as_numbers(times: pl.Series) -> pl.Series:
    """Times of day, which come as text, in seconds. Other times stay as they are."""
    if times.dtype != pl.String:
        return times
    parts = times.str.strip_prefix("-").str.split(":")
    hours, minutes, seconds = (parts.list.get(at).cast(pl.Float64) for at in range(3))
    return (hours * 3600 + minutes * 60 + seconds) * (1 - 2 * times.str.starts_with("-").cast(int))


def as_fractions(times: pl.Series) -> list[Fraction]:
    """Times as exact numbers, so that a sum of them does not depend on rounding."""
    numbers = []
    for text in map(str, times.to_physical() if times.dtype.is_temporal() else times):
        parts = map(Fraction, reversed(text.removeprefix("-").split(":")))
        size = sum((part * 60**place for place, part in enumerate(parts)), Fraction())
        numbers.append(-size if text.startswith("-") else size)
    return numbers
