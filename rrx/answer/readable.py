"""Times and vertices as a reader wants them: as dates, clock times and the names of stops."""

import math
from collections.abc import Iterator
from datetime import date, datetime
from fractions import Fraction

import numpy as np
import polars as pl

from rrx.answer.context import Context
from rrx.clock import NO_LIMIT, Clock
from rrx.graph import Graph
from rrx.keys import timing
from rrx.process import forks

_SHOWN_SOURCES = 4


def readable(graph: Graph, rows: pl.DataFrame, objective: str) -> pl.DataFrame:
    """The `rows` with times as text, and with each stop's `name` where its label is not one."""
    times = {"time", "arrival", "departure", "upper_bound"}
    times |= {"lower_bound"} if objective == "arrival" else set()
    columns = [printed(graph, column) if column.name in times else column for column in rows]
    if graph.timetable is not None and "vertex" in rows.columns:
        forks.require_polars_threads("showing the names of stops")
        labels = rows["vertex"].cast(pl.String)
        names = labels.replace(graph.timetable.names()).alias("name")
        if names.null_count() < len(names) and not names.equals(labels):
            columns.insert(1, names)
    return pl.DataFrame(
        pl.Series(column.name, [None if value is None else str(value) for value in column])
        if column.dtype.is_temporal() or column.dtype.is_decimal()
        else column
        for column in columns
    )


def printed(graph: Graph, times: pl.Series) -> pl.Series:
    """An answer's `times`, with a timetable's seconds as clock times, and Unix times as dates."""
    if graph.timetable is None or not graph.timetable.in_seconds or not times.dtype.is_numeric():
        return graph.clock.printed(times)
    clock = Clock("time").restore(np.array([time or 0 for time in times], np.int64))
    texts = [None if time is None else text for time, text in zip(times, clock, strict=True)]
    return pl.Series(times.name, texts, pl.String)


def infectious_periods(context: Context) -> Iterator[str]:
    """Sentences that say when the sources are infectious, if the keys speak of an infection."""
    graph, query, keys = context.graph, context.query, context.keys
    if (keys.get("latent") is None and keys.get("infectious") is None) or query.sources is None:
        return
    ends = graph.labels[query.sources].to_list()
    if query.backward and keys.get("end") is not None:
        end, (least, most) = (
            graph.clock.exact_instant("end", keys["end"]),
            timing.waits(graph.clock, keys),
        )
        since = "" if most is None else f" from {_moment(graph, end - most)}"
        for label in ends[:_SHOWN_SOURCES]:
            yield (
                f"{label} is infectious at {_moment(graph, end)}, "
                f"so caught it{since} up to {_moment(graph, end - (least or 0))}"
            )
    elif not query.backward and keys.get("start") is not None:
        periods = timing.own_windows(graph, {**keys, "source": ends})
        for _, (vertex, opens, closes) in zip(range(_SHOWN_SOURCES), periods, strict=False):
            until = "on" if closes >= NO_LIMIT else f"to {_moment(graph, closes)}"
            yield f"{graph.labels[vertex]} is infectious from {_moment(graph, opens)} {until}"
    else:
        return
    if len(ends) > _SHOWN_SOURCES:
        yield f"... and {len(ends) - _SHOWN_SOURCES:,} more"


def _moment(graph: Graph, ticks: Fraction) -> str:
    """A point in time, such as `7 Dec 10:00`."""
    try:
        (value,) = printed(graph, graph.clock.restore(np.array([math.floor(ticks)], np.int64)))
    except (OverflowError, ValueError, pl.exceptions.PanicException):
        return "a time beyond the calendar"
    if isinstance(value, datetime):
        return (
            f"{value.day} {value:%b %H:%M}"
            + f":{value:%S}" * bool(value.second)
            + (f" {value:%Z}" * (value.tzinfo is not None))
        )
    return f"{value.day} {value:%b}" if isinstance(value, date) else str(value)
