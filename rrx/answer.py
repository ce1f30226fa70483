"""An answer in the user's labels and times."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import polars as pl

from rrx.arrays import Offsets, Ticks
from rrx.errors import RrxError
from rrx.graph import Arcs, Graph, Label
from rrx.itinerary import itinerary_of
from rrx.problems import verify
from rrx.query import Query
from rrx.solution import Solution


@dataclass(frozen=True, eq=False)
class Answer:
    """`frame` holds the rows; the other fields say how far to trust them."""

    frame: pl.DataFrame
    found: bool
    exact: bool  # False after a heuristic or a time limit
    timed_out: bool
    miss_probability: float
    sources: tuple[Label, ...]  # as used, also where the data or the seed chose them
    target: Label | None
    k: int | None
    stats: dict[str, int | float | str]
    _path_to: Callable[[Label], "Answer"] | None = field(default=None, repr=False)
    _itinerary: Callable[[], pl.DataFrame | None] | None = field(default=None, repr=False)

    @property
    def itinerary(self) -> pl.DataFrame | None:
        """For a path through a GTFS feed: `line, from, departure, to, arrival`, as text."""
        return None if self._itinerary is None else self._itinerary()

    def path_to(self, vertex: Label) -> "Answer":
        """The path behind one row of a `reach` answer."""
        if self._path_to is None:
            raise RrxError("path_to needs an answer of the problem reach")
        return self._path_to(vertex)


def answer_of(graph: Graph, query: Query, solution: Solution) -> Answer:
    """Verifies the solution's path and puts it in the user's terms."""
    if len(solution.path.tails) and (fault := verify.fault(graph, query, solution.path)):
        raise AssertionError(f"a bug in rrx gave a wrong path: {fault}")
    stats = dict(solution.stats)
    if solution.undecided is not None:
        stats["undecided"] = len(solution.undecided.vertices)
        if query.output == "path":
            stats["lower_bound"] = str(bound_of(graph, query, solution.undecided.lower_bounds)[0])
    ends = () if query.sources is None else tuple(graph.labels[query.sources])
    targets = () if query.target is None else (graph.labels[query.target],)
    targets = ends if query.backward else targets
    return Answer(
        frame=frame_of(graph, query, solution),
        found=solution.found,
        exact=solution.exact and not solution.timed_out,
        timed_out=solution.timed_out,
        miss_probability=solution.miss_probability,
        sources=() if query.backward else ends,
        target=targets[0] if len(targets) == 1 else None,
        k=query.k,
        stats=stats,
        _itinerary=partial(itinerary_of, graph, solution.path) if graph.timetable else None,
    )


def frame_of(graph: Graph, query: Query, solution: Solution) -> pl.DataFrame:
    if (counts := solution.counts) is not None:
        bound = {} if counts.at_most is None else {"at_most": counts.at_most}
        rows = {"vertex": graph.labels[counts.vertices], "reached": counts.reached}
        return pl.DataFrame(rows | bound)
    if query.output == "path":
        return _path_frame(graph, solution.path)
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


def _path_frame(graph: Graph, path: Arcs) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "source": graph.labels[path.tails],
            "target": graph.labels[path.heads],
            "time": graph.clock.restore(path.times),
            "arrival": graph.clock.restore(path.arrivals),
        }
    )
