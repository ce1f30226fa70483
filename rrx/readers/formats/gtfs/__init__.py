"""Reads service days of a GTFS timetable as a graph; docs/timetables.md is the manual.

Times are seconds from the start of the first day, and may pass 24:00:00.
"""

from dataclasses import replace

import numpy as np
import polars as pl

from rrx.clock import UNITS, Clock
from rrx.errors import MemoryLimitError, RrxError
from rrx.graph import MAX_ARCS, Graph
from rrx.graph.timetable import Timetable
from rrx.readers.formats.gtfs import stops, transfers
from rrx.readers.formats.gtfs.feed import Feed
from rrx.readers.formats.gtfs.finding import find_feed, nested
from rrx.readers.formats.gtfs.trips import Day, service_day
from rrx.readers.keys import Keys
from rrx.resources import machine

__all__ = ["find_feed", "graph_of_feed", "nested"]

KEYS = ("day", "days", "stops", "arcs", "transfers", "skip_bad_trips", "member", "encoding")

_BYTES_PER_ARC = 80  # at the peak of loading


def graph_of_feed(feed: Feed, keys: Keys) -> Graph:
    """The graph of the days of `feed` that `keys` ask for, with its timetable and its notes."""
    keys.allow_only("GTFS", *KEYS)
    legs = keys.arcs == "legs"
    if keys.transfers and not legs:
        raise RrxError("transfers=true needs dataset.arcs=legs")
    if keys.unit not in (None, "s"):
        raise RrxError(f"unit={keys.unit} does not apply to GTFS, whose times are seconds")
    day = service_day(feed, keys)
    labels, places = stops.served(feed, day.calls["stop_id"].unique(), keys.stops or "platform")
    calls = day.calls.join(places, "stop_id", maintain_order="left")
    honoured = legs and keys.transfers is not False
    changes = transfers.changes(feed if honoured else None, calls, places)
    calls = calls.select(
        "trip", "vertex", "name", "line", "arrival", "departure", "boards", "alights"
    )
    if not legs:
        calls = calls.with_columns(boards=True, alights=True)
    timetable = Timetable(
        calls,
        day.runs,
        changes.footpaths,
        stops.aliases(places),
        legs,
        next_departure=day.next_departure,
    )
    graph = _graph(feed, labels, timetable)
    if not graph.m:
        raise RrxError(f"{feed.path}: stop_times.txt has no ride between two stops on {day.date}")
    notes = (*day.notes, *changes.notes, *_left_out(feed, day, legs, honoured))
    return replace(
        graph,
        clock=Clock(unit=UNITS["s"]),
        directed=keys.directed is not False,
        min_wait=changes.min_wait(labels),
        notes=(*notes, *stops.notes(places, timetable), *feed.notes),
    )


def _graph(feed: Feed, labels: pl.Series, timetable: Timetable) -> Graph:
    packed = timetable.packed_arcs()
    most = min(MAX_ARCS, machine.available_memory() // _BYTES_PER_ARC)
    if packed.size > most:
        fewer = "; dataset.arcs=rides makes fewer" if timetable.legs else ""
        if len(timetable.footpaths):
            fewer += ", as do dataset.stops=station and dataset.transfers=false"
        raise MemoryLimitError(
            f"{feed.path}: {packed.size:,} arcs are more than the limit of {most:,} "
            f"in this machine's memory{fewer}"
        )
    on, off, shifts = packed.expanded()
    ids = labels.cast(pl.String), pl.Series(np.arange(len(labels), dtype=np.int32))
    tails = packed.boardings["tail"].replace_strict(*ids).to_numpy()[on]
    heads = packed.alightings["head"].replace_strict(*ids).to_numpy()[off]
    times = packed.boardings["time"].to_numpy()[on]
    durations = packed.alightings["end"].to_numpy()[off] - times
    times += shifts
    del on, off, shifts
    return Graph.from_ids(labels, tails, heads, times, durations, timetable=timetable)


def _left_out(feed: Feed, day: Day, legs: bool, honoured: bool) -> list[str]:
    notes = []
    restricted = len(day.calls.filter(_restricts()))
    parts = {
        "transfers.txt": not honoured and feed.has_rows("transfers.txt"),
        f"{restricted:,} pickup and drop-off rules": not legs and restricted,
        f"{day.overnight:,} trips of the day before that run past midnight": not legs
        and day.overnight,
    }
    if present := [part for part, found in parts.items() if found]:
        fix = "" if legs else "; dataset.arcs=legs takes them in"
        notes.append(f"left out: {', '.join(present)}{fix}")
    if feed.has_rows("pathways.txt"):
        notes.append("left out: pathways.txt, the ways inside stations")
    return notes


def _restricts() -> pl.Expr:
    """Nobody boards at a trip's last stop or alights at its first, whatever the feed says."""
    trip = pl.col("trip")
    return (~pl.col("boards") & ~trip.is_last_distinct()) | (
        ~pl.col("alights") & ~trip.is_first_distinct()
    )
