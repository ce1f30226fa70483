"""Units, windows, bins and ranks. They keep the order of time, so they work on slots."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from rrx.arrays import Ticks, run_starts
from rrx.clock import NO_LIMIT, UNITS, UNIX, Clock, unit_of
from rrx.errors import RrxError, one_of
from rrx.graph import Graph, Window
from rrx.readers.keys import WARNING

# From 1995 to 2040. Plain numbers that all lie here, in seconds or a finer unit, are Unix times.
_UNIX_SECONDS = (788_918_400, 2_208_988_800)


def with_unit_and_origin(graph: Graph, unit: object, origin: object) -> Graph:
    """The graph with the `unit` and `origin` of its plain numbers: as given, else as known."""
    clock = graph.clock
    if clock.kind != "number" and unit is not None:
        one_of("dataset.unit", unit, UNITS)  # the reader has used it, for travel times and waits
    elif unit is not None:
        clock = replace(clock, unit=unit_of("dataset.unit", unit))
    if clock.kind == "number" and graph.m:
        first, last = (int(tick) // 10**clock.decimals for tick in graph.slot_times[[0, -1]])
        for name, rate in (("s", 1), ("ms", 10**3), ("us", 10**6), ("ns", 10**9)):
            is_unix = _UNIX_SECONDS[0] * rate <= first and last < _UNIX_SECONDS[1] * rate
            if is_unix and clock.unit in (None, unit_of("unit", name)):
                clock = replace(clock, unit=unit_of("unit", name), origin=UNIX)
    notes = graph.notes
    if origin is not None:
        longest = 0 if graph.durations is None else int(graph.durations.max())
        extremes = np.append(graph.slot_times[:1], graph.slot_times[-1:] + longest)
        clock = clock.with_origin(origin, extremes)
        notes = (*notes, f"time 0 is {origin}")
    return graph if clock is graph.clock else replace(graph, clock=clock, notes=notes)


def window(graph: Graph, start: object, end: object) -> Graph:
    """The edges that depart from `start` to `end`, both included, and all vertices."""
    first = -NO_LIMIT if start is None else graph.clock.exact_instant("dataset.start", start)
    last = NO_LIMIT if end is None else graph.clock.exact_instant("dataset.end", end)
    if first > last:
        raise RrxError(f"dataset.start={start} is after dataset.end={end}")
    low = np.searchsorted(graph.slot_times, math.ceil(first), "left")
    high = int(np.searchsorted(graph.slot_times, math.floor(last), "right"))
    caution = _day_left_out(graph, end, high)
    if low == high:
        if not graph.m:
            return graph
        earliest, latest = graph.clock.restore(graph.slot_times[[0, -1]])
        raise RrxError(
            f"no edge departs between dataset.start and dataset.end; the data's times run from "
            f"{earliest} to {latest}{''.join(f'; {note}' for note in caution)}"
        )
    edges = slice(graph.slot_starts[low], graph.slot_starts[high])
    outside = len(graph.tails) - (edges.stop - edges.start)
    return graph.take(
        edges,
        notes=(*graph.notes, f"{outside:,} edges outside the time window dropped", *caution),
        windowed=Window(start is not None, end is not None, keeps_all=not outside),
    )


def _day_left_out(graph: Graph, end: object, kept_slots: int) -> list[str]:
    """A warning if `end` is a bare date, and so drops edges that depart on that date."""
    day, later = graph.clock.day_of("end", end), graph.slot_times[kept_slots : kept_slots + 1]
    if day is None or not len(later) or int(later[0]) >= day[1]:
        return []
    date = str(end).strip()
    return [
        f"{WARNING}dataset.end={date} means 00:00, so the edges of that day are left out; "
        f"write dataset.end={date}T23:59:59 to include the day"
    ]


def binned(graph: Graph, size: object) -> Graph:
    """The graph in bins, which begin at multiples of `size`; the first edge's is number 1."""
    width = graph.clock.span("dataset.bin", size)
    finer = replace(graph.clock, decimals=graph.clock.decimals + 3).span("dataset.bin", size)
    if width == 0 or finer not in (1000 * width, NO_LIMIT):
        raise RrxError(f"dataset.bin={size} must be a positive multiple of the data's time step")
    before = int(graph.slot_times[0]) // width - 1 if graph.m else 0
    waits = {
        name: np.where(limits == NO_LIMIT, NO_LIMIT, limits // width)
        for name, limits in (("min_wait", graph.min_wait), ("max_wait", graph.max_wait))
        if limits is not None
    }
    note = f"times and waits count bins of {size}, from 1"
    clock = graph.clock.of_bins(width, before * width)
    return _renumbered(graph, lambda ticks: ticks // width - before, note, clock=clock, **waits)


def ranked(graph: Graph, replaces_waits: bool) -> Graph:
    """Numbers the distinct departures and arrivals from 1."""
    has_least = graph.min_wait is not None and graph.min_wait.any()
    has_most = graph.max_wait is not None and (graph.max_wait < NO_LIMIT).any()
    if has_least or (has_most and not replaces_waits):
        raise RrxError(
            "dataset.rank leaves the data's own waiting limits without meaning; "
            + ("remove min_wait from the data" if has_least else "set dataset.wait, in ranks")
        )
    if graph.clock.shows_origin:
        raise RrxError("dataset.rank leaves dataset.origin without meaning")
    instants = graph.slot_times
    if graph.durations is not None:
        instants = np.union1d(instants, graph.times + graph.durations)
    note = "times are ranks, from 1"
    return _renumbered(
        graph, lambda ticks: np.searchsorted(instants, ticks) + 1, note, clock=Clock(ranks=True)
    )


def distinct(graph: Graph) -> Graph:
    """Keeps the first of equal rows. `u v` and `v u` are two rows even if undirected.

    Attributes do not count, so that keeping one changes no answer.
    """
    columns = {"tail": graph.tails, "head": graph.heads, "time": graph.times}
    rows = pl.DataFrame(columns | ({} if graph.durations is None else {"travel": graph.durations}))
    keep = rows.select(pl.struct(pl.all()).is_first_distinct()).to_series().to_numpy()
    return graph.take(keep, notes=(*graph.notes, f"{(~keep).sum():,} repeated rows dropped"))


def _renumbered(graph: Graph, number: Callable[[Ticks], Ticks], note: str, **fields: Any) -> Graph:
    """The same edges in the same order, so only the slots and the travel times change."""
    departures = number(graph.slot_times)
    durations = None
    if graph.durations is not None:
        durations = number(graph.times + graph.durations)
        durations -= np.repeat(departures, np.diff(graph.slot_starts))
    merged = run_starts(departures)
    return replace(
        graph,
        slot_times=departures[merged],
        slot_starts=np.append(graph.slot_starts[merged], len(graph.tails)),
        durations=durations,
        record_length=None,
        notes=(*graph.notes, note),
        **fields,
    )
