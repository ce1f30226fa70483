"""A solution's rows and arcs as tables, in the user's labels and times."""

import numpy as np
import polars as pl

from rrx.arrays import Offsets, Ticks
from rrx.graph import Arcs, Graph
from rrx.query import Query
from rrx.solution import Solution


def frame_of(graph: Graph, query: Query, solution: Solution) -> pl.DataFrame:
    if (counts := solution.counts) is not None:
        bound = {} if counts.at_most is None else {"at_most": counts.at_most}
        rows = {"vertex": graph.labels[counts.vertices], "reached": counts.reached}
        return pl.DataFrame(rows | bound)
    if query.output == "path":
        return arcs_frame(graph, solution.path)
    reached = solution.reached
    order: slice | Offsets = slice(None)
    if not (reached.vertices[1:] > reached.vertices[:-1]).all():
        order = np.lexsort((reached.hops, reached.arrivals, reached.vertices))
    columns = {
        "vertex": graph.labels[reached.vertices[order]],
        "departure" if query.backward else "arrival": graph.clock.restore(reached.arrivals[order]),
        "hops": pl.Series(reached.hops[order].astype(np.int64)),
    }
    if query.objective == "waiting":
        waiting = np.zeros(0, np.int64) if reached.waiting is None else reached.waiting[order]
        columns["waiting"] = graph.clock.restore_spans(waiting)
    frame = pl.DataFrame(columns)
    if solution.undecided is None:
        return frame
    vertices, bounds = solution.undecided
    bounds_departure = query.backward and query.objective == "arrival"
    open_rows = pl.DataFrame(
        {
            "vertex": graph.labels[vertices],
            "undecided": np.ones(len(vertices), np.bool_),
            "upper_bound" if bounds_departure else "lower_bound": bound_of(graph, query, bounds),
        }
    )
    frame = frame.join(
        open_rows, on="vertex", how="full", coalesce=True, maintain_order="left_right"
    )
    return frame.with_columns(pl.col("undecided").fill_null(False))


def bound_of(graph: Graph, query: Query, bounds: Ticks) -> pl.Series:
    """Values of the query's objective, in the user's units."""
    if query.objective == "hops":
        return pl.Series(bounds)
    restore = graph.clock.restore if query.objective == "arrival" else graph.clock.restore_spans
    return restore(bounds)


def arcs_frame(graph: Graph, path: Arcs) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "source": graph.labels[path.tails],
            "target": graph.labels[path.heads],
            "time": graph.clock.restore(path.times),
            "arrival": graph.clock.restore(path.arrivals),
        }
    )


def as_numbers(times: pl.Series) -> pl.Series:
    """Times of day, which come as text, in seconds. Other times stay as they are."""
    if times.dtype != pl.String:
        return times
    parts = times.str.strip_prefix("-").str.split(":")
    hours, minutes, seconds = (parts.list.get(at).cast(pl.Float64) for at in range(3))
    return (hours * 3600 + minutes * 60 + seconds) * (1 - 2 * times.str.starts_with("-").cast(int))
