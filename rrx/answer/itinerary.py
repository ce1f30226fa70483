"""An answer on a timetable as a traveller reads it: stop names, lines and clock times."""

from dataclasses import replace

import polars as pl

from rrx.clock import Clock
from rrx.graph import Arcs, Graph
from rrx.graph.timetable import Timetable
from rrx.process import forks

COLUMNS = ("line", "from", "departure", "to", "arrival")

Step = tuple[str, str, int, str, int]


def itinerary_of(graph: Graph, path: Arcs) -> pl.DataFrame | None:
    """The text COLUMNS of each ride and footpath of `path`; None without a path or a timetable.

    Once `bin` or `rank` has replaced the times, they are shown as they are, and `line` has every
    line that joins the two stops.
    """
    if (timetable := graph.timetable) is None or not len(path.tails):
        return None
    forks.require_polars_threads("making an itinerary")
    in_seconds = timetable.in_seconds
    names = timetable.names()
    steps: list[Step] = []
    tails, heads = (graph.labels.gather(ends).cast(pl.String) for ends in (path.tails, path.heads))
    times, ends = (ticks // graph.clock.split for ticks in (path.times, path.arrivals))
    for tail, head, time, end in zip(tails, heads, times.tolist(), ends.tolist(), strict=True):
        rides = _rides(timetable, tail, head)
        these = rides.filter(time=time, end=end)
        if in_seconds and len(these):
            steps += _steps(these, names[tail], names[head])
            continue
        if not graph.directed:
            rides = pl.concat([rides, _rides(timetable, head, tail)])
        if in_seconds:
            rides = rides.filter(time=time)
        steps.append((_lines(rides), names.get(tail, tail), time, names.get(head, head), end))
    frame = pl.DataFrame(
        steps, dict(zip(COLUMNS, (str, str, int, str, int), strict=True)), orient="row"
    )
    own = replace(graph.clock, split=1)
    clock = Clock("time") if in_seconds and not own.shows_origin else own
    return frame.with_columns(
        clock.restore(frame[name].to_numpy())
        .cast(pl.String)
        .str.replace(r"(:..)\.0+", "$1")
        .alias(name)
        for name in ("departure", "arrival")
    )


def _rides(timetable: Timetable, tail: str, head: str) -> pl.DataFrame:
    """Every arc from `tail` to `head`, with the seconds on foot `before` and `after` its ride."""
    packed = timetable.packed_arcs(tail, head)
    on, off, shifts = packed.expanded()
    boardings = packed.boardings.select("line", "time", "departure", on="name", before="seconds")
    alightings = packed.alightings.select("arrival", "end", off="name", after="seconds")
    rides = boardings[on].hstack(alightings[off])
    return rides.with_columns(pl.col("time", "departure", "arrival", "end") + pl.Series(shifts))


def _steps(rides: pl.DataFrame, origin: str, goal: str) -> list[Step]:
    """Of `rides` that make the same arc, the one with the least time on foot."""
    on_foot = pl.sum_horizontal(pl.col("before", "after").fill_null(-1))
    ride = rides.sort(on_foot, maintain_order=True).row(0, named=True)
    on, departure, off, arrival = (ride[key] for key in ("on", "departure", "off", "arrival"))
    lines = _lines(rides.filter(on=on, departure=departure, off=off, arrival=arrival))
    steps = [(lines, on, departure, off, arrival)]
    if ride["before"] is not None:
        steps.insert(0, ("on foot", origin, departure - ride["before"], on, departure))
    if ride["after"] is not None:
        steps.append(("on foot", off, arrival, goal, ride["end"]))
    return steps


def _lines(rides: pl.DataFrame) -> str:
    return " or ".join(rides["line"].drop_nulls().unique().sort())
