"""One service day of a GTFS timetable: an arc for each ride from one stop to the next.

Times are seconds from the start of the service day, and may pass 24:00:00. An arc's duration
runs from its departure to the arrival at the next stop.
"""

import os
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from rrx.arrays import ranges
from rrx.clock import UNITS, Clock
from rrx.errors import RrxError
from rrx.graph import Graph
from rrx.readers.formats.gtfs_feed import Feed
from rrx.readers.limits import check_rows
from rrx.readers.tables.labels import numbered

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_EPOCH = date(1970, 1, 1)
_ADDED, _REMOVED = 1, 2


def read_gtfs(path: str | os.PathLike[str], *, day: object = None) -> Graph:
    """Reads a zip file or a folder. Without `day`, it takes the first day with the most trips."""
    feed = Feed(Path(path))
    periods = _periods(feed)
    calendar = _Calendar(feed, periods)
    chosen = calendar.busiest() if day is None else _day_number(day)
    running = calendar.trips_on(chosen)
    if running.is_empty():
        raise RrxError(
            f"{path}: no trip runs on day {_date(chosen)}; the busiest is "
            f"{_date(calendar.busiest())}"
        )
    visits, notes = _visits(feed, running)
    rides = _repeated(feed, _rides(visits), periods)
    if rides.is_empty():
        raise RrxError(f"{path}: stop_times.txt has no ride between two stops on {_date(chosen)}")
    labels, (tails, heads) = numbered([rides["tail"], rides["head"]])
    why = " (the busiest; the key day picks another)" if day is None else ""
    return Graph.from_ids(
        labels,
        tails,
        heads,
        rides["time"].to_numpy(),
        rides["duration"].to_numpy(),
        clock=Clock(unit=UNITS["s"]),
        notes=(f"GTFS service day {_date(chosen)}{why}; times are seconds from its start", *notes),
    )


class _Calendar:
    """Which trips run when. Days count from 1970."""

    def __init__(self, feed: Feed, periods: pl.DataFrame) -> None:
        self._path = feed.path
        trips = feed.table("trips.txt", trip_id="id", service_id="id")
        runs = periods.group_by("trip_id").agg(pl.col("runs").sum())
        self._trips = trips.join(runs, "trip_id", "left").with_columns(pl.col("runs").fill_null(1))
        self._weekly = feed.table(
            "calendar.txt",
            False,
            service_id="id",
            start_date="date",
            end_date="date",
            **dict.fromkeys(_WEEKDAYS, "flag"),
        )
        self._exceptions = feed.table(
            "calendar_dates.txt", False, service_id="id", date="date", exception_type="exception"
        )

    def trips_on(self, day: int) -> pl.Series:
        return self._trips.join(self._services_on(day), "service_id", "semi")["trip_id"]

    def busiest(self) -> int:
        # A weekday's count can rise only where a period begins, or at or after an exception.
        days = {start + step for start in self._weekly["start_date"].unique() for step in range(7)}
        days |= {day + step for day in self._exceptions["date"].unique() for step in (0, 7)}
        sizes = self._trips.group_by("service_id").agg(pl.col("runs").sum())
        counts = {
            day: sizes.join(self._services_on(day), "service_id", "semi")["runs"].sum()
            for day in sorted(days)
        }
        if not any(counts.values()):
            raise RrxError(f"{self._path}: calendar.txt and calendar_dates.txt give no trip a day")
        return int(max(counts, key=counts.__getitem__))

    def _services_on(self, day: int) -> pl.DataFrame:
        weekday = pl.col(_WEEKDAYS[(day + _EPOCH.weekday()) % 7])
        usual = self._weekly.filter(pl.lit(day).is_between("start_date", "end_date"), weekday == 1)
        added, removed = (
            self._exceptions.filter(date=day, exception_type=kind).select("service_id")
            for kind in (_ADDED, _REMOVED)
        )
        return pl.concat([usual.select("service_id").join(removed, "service_id", "anti"), added])


def _day_number(day: object) -> int:
    try:
        given = day if isinstance(day, date) else date.fromisoformat(str(day))
    except ValueError:
        raise RrxError(f"day must be a date as in 2024-03-01, not '{day}'") from None
    return given.toordinal() - _EPOCH.toordinal()


def _date(day: int) -> np.datetime64:
    return np.datetime64(day, "D")


def _visits(feed: Feed, running: pl.Series) -> tuple[pl.DataFrame, list[str]]:
    """The stops of each running trip in order, each with an `arrival` and a `departure`."""
    name = "stop_times.txt"
    rows = feed.table(
        name,
        trip_id="id",
        stop_sequence="count",
        stop_id="id?",
        arrival_time="time?",
        departure_time="time?",
        start_pickup_drop_off_window="time?",
    ).join(running.to_frame(), "trip_id", "semi")
    visits = (
        rows.filter(pl.col("start_pickup_drop_off_window").is_null())
        .sort("trip_id", "stop_sequence", "line")
        .with_columns(
            arrival=pl.coalesce("arrival_time", "departure_time"),
            departure=pl.coalesce("departure_time", "arrival_time"),
        )
    )
    trip, untimed = pl.col("trip_id"), pl.col("arrival").is_null()
    first, last = trip.ne_missing(trip.shift(1)), trip.ne_missing(trip.shift(-1))
    for fault, problem in (
        (pl.col("stop_id").is_null(), "stop_id is empty"),
        (~first & (pl.col("stop_sequence").diff() == 0), "the trip repeats a stop_sequence"),
        (untimed & (first | last), "the first and the last stop of a trip need a time"),
        (pl.col("departure") < pl.col("arrival"), "departure_time is before arrival_time"),
        (
            ~first & (pl.col("arrival") < pl.col("departure").forward_fill().shift()),
            "the trip arrives before it left an earlier stop; past midnight, write 24:10:00",
        ),
    ):
        feed.refuse(name, visits.filter(fault), problem)
    counts = {
        "on-demand stops left out": len(rows) - len(visits),
        "stops without a time spaced evenly between their neighbours": visits[
            "arrival"
        ].null_count(),
    }
    # Both ends of every trip have times, so no fill crosses into another trip.
    place = pl.int_range(pl.len())
    timed = pl.when(~untimed).then(place)
    left, reached = pl.col("departure").forward_fill(), pl.col("arrival").backward_fill()
    done, gap = place - timed.forward_fill(), timed.backward_fill() - timed.forward_fill()
    guess = left + (reached - left) * done // gap
    visits = visits.with_columns(pl.col("arrival", "departure").fill_null(guess))
    return visits, [f"{count:,} {what}" for what, count in counts.items() if count]


def _rides(visits: pl.DataFrame) -> pl.DataFrame:
    """`offset` is the time since the trip left its first stop."""
    departure = pl.col("departure")
    return visits.select(
        "trip_id",
        tail="stop_id",
        head=pl.col("stop_id").shift(-1),
        time=departure,
        duration=pl.col("arrival").shift(-1) - departure,
        offset=departure - departure.first().over("trip_id"),
    ).filter(pl.col("trip_id") == pl.col("trip_id").shift(-1))


def _periods(feed: Feed) -> pl.DataFrame:
    """A trip of frequencies.txt `runs` once a headway, up to but not at `end_time`."""
    name = "frequencies.txt"
    periods = feed.table(
        name, False, trip_id="id", start_time="time", end_time="time", headway_secs="positive"
    )
    length = pl.col("end_time") - pl.col("start_time")
    feed.refuse(name, periods.filter(length < 0), "end_time is before start_time")
    return periods.with_columns(runs=(length - 1) // pl.col("headway_secs") + 1)


def _repeated(feed: Feed, rides: pl.DataFrame, periods: pl.DataFrame) -> pl.DataFrame:
    sizes = periods.join(rides.group_by("trip_id").len(), "trip_id")
    check_rows(f"{feed.path}: frequencies.txt", int((sizes["runs"] * sizes["len"]).sum()))
    patterns = rides.join(
        periods.filter(pl.col("runs") > 0), "trip_id", maintain_order="left_right"
    )
    runs = patterns["runs"].to_numpy()
    run = pl.Series(ranges(np.zeros_like(runs), runs))
    repeats = patterns[np.repeat(np.arange(len(runs)), runs)].with_columns(
        time=pl.col("start_time") + pl.col("offset") + pl.col("headway_secs") * run
    )
    single = rides.join(periods, "trip_id", "anti", maintain_order="left")
    return pl.concat([single, repeats.select(single.columns)])
