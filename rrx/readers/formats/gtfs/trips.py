"""The trips of the chosen service days: where each calls, and when it runs."""

from typing import NamedTuple

import numpy as np
import polars as pl

from rrx.arrays import ranges
from rrx.errors import RrxError, whole_number
from rrx.readers.formats.gtfs.calendar import SECONDS_PER_DAY, Calendar
from rrx.readers.formats.gtfs.feed import Feed
from rrx.readers.keys import Keys
from rrx.readers.limits import check_rows
from rrx.readers.text import shown

_NOT_AVAILABLE = 1  # of pickup_type and drop_off_type; 2 and 3 mean on request
_MOST_DAYS = 366
_trip = pl.col("trip_id")


class Day(NamedTuple):
    """The service that begins on `date`.

    `calls`, `runs` and `next_departure` are a Timetable's. The calls also have `stop_id`,
    `trip_id` and `route_id`.
    """

    date: np.datetime64
    calls: pl.DataFrame
    runs: pl.DataFrame
    overnight: int  # trips of earlier days that run into this one
    next_departure: int | None
    notes: list[str]


def service_day(feed: Feed, keys: Keys) -> Day:
    """The days of `feed` that `keys` pick. With legs they have the trips that run into them."""
    legs = keys.arcs == "legs"
    periods = _periods(feed)
    trips = feed.table("trips.txt", trip_id="id", service_id="id", route_id="id?", block_id="id?")
    sizes = trips.join(periods.group_by(_trip).agg(pl.col("runs").sum()), "trip_id", "left")
    calendar = Calendar(feed, sizes.with_columns(pl.col("runs").fill_null(1)))
    day, why = calendar.chosen(keys.day)
    date = np.datetime64(day, "D")
    rows = _stop_times(feed, legs)
    days = 1 if keys.days is None else whole_number("days", keys.days, 1, _MOST_DAYS)
    spans = _spans(rows, periods)
    overnight = _overnight(calendar, day, spans)
    running = pl.concat(_shifted(calendar, day, other) for other in range(day, day + days))
    running = pl.concat([running, overnight]) if legs else running
    if running.is_empty():
        busiest = np.datetime64(calendar.busiest(), "D")
        raise RrxError(f"{feed.path}: no trip runs on day {date}; the busiest is {busiest}")
    unlisted = rows.drop_nulls("trip_id").join(trips, "trip_id", "anti")["trip_id"].n_unique()
    rows, periods = (each.join(running, "trip_id", "semi") for each in (rows, periods))
    calls = _in_order(rows.filter(pl.col("start_pickup_drop_off_window").is_null()))
    on_demand = len(rows) - len(calls)
    bad, skipped = _bad_trips(feed, calls, periods, bool(keys.skip_bad_trips))
    calls, periods = (each.filter(~_trip.is_in(bad)) for each in (calls, periods))
    trips = trips.join(running, "trip_id", "semi").unique("trip_id", keep="first")
    counts = {
        "on-demand stops left out": on_demand,
        "stops without a time spaced evenly between their neighbours": calls[
            "arrival"
        ].null_count(),
        "trips of stop_times.txt left out, as trips.txt lacks them": unlisted,
        "trips left out, as no calendar has their service_id": calendar.undated(),
        "trips have only a headway, and are read as leaving exactly on it": periods.filter(
            pl.col("exact_times").ne_missing("1")
        )["trip_id"].n_unique(),
        "periods of frequencies.txt left out, as end_time equals start_time": len(
            periods.filter(runs=0)
        ),
        "trips of the day before run past midnight, and are included": legs * len(overnight),
        "trips share their vehicle (block_id); staying on board between two is a change": legs
        * int(trips["block_id"].drop_nulls().is_duplicated().sum()),
    }
    calls, runs = _runs(feed, _timed(calls).filter(_trip.is_duplicated()), periods, running)
    if calls.is_empty():
        cause = f"; {skipped[0]}" if skipped else ""
        raise RrxError(
            f"{feed.path}: stop_times.txt has no ride between two stops on {date}{cause}"
        )
    further = f"the days up to {date + days - 1} follow it, and " if days > 1 else ""
    notes = [f"GTFS service day {date}{why}; {further}times are seconds from its start", *skipped]
    notes += [f"{count:,} {what}" for what, count in counts.items() if count]
    following = _next_departure(calendar, day, days, spans)
    return Day(date, _with_lines(feed, calls, trips), runs, len(overnight), following, notes)


def _periods(feed: Feed) -> pl.DataFrame:
    """The rows of frequencies.txt. A trip `runs` once a headway, up to but not at `end_time`."""
    periods = feed.unchecked(
        "frequencies.txt",
        False,
        trip_id="id",
        start_time="time",
        end_time="time",
        headway_secs="positive",
        exact_times="id?",
    )
    _require_trips(feed, "frequencies.txt", periods)
    length = pl.col("end_time") - pl.col("start_time")
    backwards = pl.when(length < 0).then(pl.lit("end_time is before start_time"))
    return periods.with_columns(
        fault=pl.coalesce("fault", backwards),
        runs=pl.when(length >= 0).then((length - 1) // pl.col("headway_secs") + 1).fill_null(1),
    )


def _stop_times(feed: Feed, legs: bool) -> pl.DataFrame:
    rules = {"boards": "pickup_type", "alights": "drop_off_type"}
    rows = feed.unchecked(
        "stop_times.txt",
        True,
        trip_id="id",
        stop_sequence="count",
        stop_id="id?",
        arrival_time="time?",
        departure_time="time?",
        start_pickup_drop_off_window="time?",
        **dict.fromkeys(rules.values(), "pickup?" if legs else "id?"),
    )
    _require_trips(feed, "stop_times.txt", rows)
    return rows.with_columns(
        arrival=pl.coalesce("arrival_time", "departure_time"),
        departure=pl.coalesce("departure_time", "arrival_time"),
        **{
            name: pl.col(rule).cast(pl.Float64, strict=False).ne_missing(_NOT_AVAILABLE)
            for name, rule in rules.items()
        },
    ).drop("arrival_time", "departure_time", *rules.values())


def _require_trips(feed: Feed, name: str, rows: pl.DataFrame) -> None:
    """Refuses a row without a `trip_id`, as it cannot be skipped with its trip."""
    for line, fault in rows.filter(_trip.is_null()).select("row", "fault").head(1).rows():
        raise feed.error(name, line, fault)


def _spans(rows: pl.DataFrame, periods: pl.DataFrame) -> pl.DataFrame:
    """For each trip, when its first run of a day leaves (`begin`) and its last arrives (`end`)."""
    start = pl.col("start_time")
    last_start = start + pl.col("headway_secs") * (pl.col("runs") - 1)
    starts = periods.group_by(_trip).agg(begin=start.min(), last_start=last_start.max())
    return (
        rows.group_by(_trip)
        .agg(first=pl.col("departure").min(), last=pl.col("arrival").max())
        .join(starts, "trip_id", "left")
        .select(
            _trip,
            begin=pl.coalesce("begin", "first"),
            end=pl.col("last") + (pl.col("last_start") - pl.col("first")).fill_null(0),
        )
    )


def _shifted(calendar: Calendar, day: int, other: int) -> pl.DataFrame:
    """The trips of the `other` day, with the `shift` that makes their times count from `day`."""
    shift = calendar.seconds_between(day, other)
    return calendar.trips_on(other).with_columns(shift=pl.lit(shift, pl.Int64))


def _overnight(calendar: Calendar, day: int, spans: pl.DataFrame) -> pl.DataFrame:
    """The trips of earlier days that reach into `day`, each with the `shift` of its times."""
    latest = spans.select(pl.col("end").max()).item() or 0
    back = (latest + 3600) // SECONDS_PER_DAY + 1  # a day may have 23 hours
    earlier = pl.concat(_shifted(calendar, day, other) for other in range(day - back, day))
    late = earlier.join(spans, "trip_id").filter(pl.col("end") + pl.col("shift") >= 0)
    return late.select(_trip, "shift")


def _next_departure(calendar: Calendar, day: int, days: int, spans: pl.DataFrame) -> int | None:
    """The first departure in the week after the `days` from `day` on, if there is one."""
    week = range(day + days, day + days + 7)
    later = pl.concat(_shifted(calendar, day, other) for other in week).join(spans, "trip_id")
    first: int | None = later.select((pl.col("begin") + pl.col("shift")).min()).item()
    return first


def _in_order(rows: pl.DataFrame) -> pl.DataFrame:
    """The stops of each trip in order, each with the first `fault` that it has."""
    first, last = _trip.ne_missing(_trip.shift(1)), _trip.ne_missing(_trip.shift(-1))
    arrival, departure = pl.col("arrival"), pl.col("departure")
    faults = {
        "stop_id is empty": pl.col("stop_id").is_null(),
        "the trip repeats a stop_sequence": ~first & (pl.col("stop_sequence").diff() == 0),
        "the first and the last stop of a trip need a time": arrival.is_null() & (first | last),
        "departure_time is before arrival_time": departure < arrival,
        "the trip arrives before it left an earlier stop; past midnight, write 24:10:00": (
            arrival < departure.forward_fill().shift().over(_trip)
        ),
    }
    found = (pl.when(fault).then(pl.lit(problem)) for problem, fault in faults.items())
    return rows.sort(_trip, "stop_sequence", "row").with_columns(disorder=pl.coalesce(found))


def _bad_trips(
    feed: Feed, calls: pl.DataFrame, periods: pl.DataFrame, skip: bool
) -> tuple[list[str], list[str]]:
    """The trips with a fault, and a note on them; refused unless they are to be skipped."""
    repeats = pl.col("disorder").str.contains("repeats").fill_null(False)
    faults = pl.concat(
        rows.select(_trip, "row", table=pl.lit(name), fault=column).drop_nulls().sort("row")
        for name, rows, column in (  # causes before what follows from them
            ("frequencies.txt", periods, "fault"),
            ("stop_times.txt", calls, "fault"),
            ("stop_times.txt", calls.filter(repeats), "disorder"),
            ("stop_times.txt", calls, "disorder"),
        )
    )
    if faults.is_empty():
        return [], []
    bad = faults["trip_id"].unique().to_list()
    trip, line, name, fault = faults.row(0)
    fault = f"{fault} (trip {shown(trip)})"
    if not skip:
        fix = f"dataset.skip_bad_trips=true leaves out the day's bad trips, {len(bad):,} in all"
        raise feed.error(name, line, f"{fault}; {fix}")
    trips = "1 bad trip skipped:" if len(bad) == 1 else f"{len(bad):,} bad trips skipped, such as"
    return bad, [f"{trips} {name}, line {line}: {fault}"]


def _timed(calls: pl.DataFrame) -> pl.DataFrame:
    # Both ends of every trip have times, so no fill crosses into another trip.
    place = pl.int_range(pl.len())
    timed = pl.when(pl.col("arrival").is_not_null()).then(place)
    left, reached = pl.col("departure").forward_fill(), pl.col("arrival").backward_fill()
    done, gap = place - timed.forward_fill(), timed.backward_fill() - timed.forward_fill()
    guess = left + (reached - left) * done // gap
    return calls.with_columns(pl.col("arrival", "departure").fill_null(guess))


def _runs(
    feed: Feed, calls: pl.DataFrame, periods: pl.DataFrame, running: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The calls that a run makes in the day, with their trips numbered, and those runs."""
    frequent = _trip.is_in(periods["trip_id"].implode())
    calls = calls.sort(frequent, maintain_order=True).with_columns(trip=_trip.rle_id())
    starts = calls.filter(_trip.is_first_distinct()).select(_trip, "trip", "departure")
    series = starts.join(running, "trip_id").join(periods, "trip_id", "left")
    series = series.sort("trip", "shift", "row").with_columns(pl.col("runs").fill_null(1))
    check_rows(f"{feed.path}: frequencies.txt", int(series["runs"].sum()))
    first = pl.col("shift") + (pl.col("start_time") - pl.col("departure")).fill_null(0)
    counts = series["runs"].to_numpy()
    runs = series.select("trip", first=first, step=pl.col("headway_secs").fill_null(0))
    runs = runs[np.repeat(np.arange(len(counts)), counts)].select(
        "trip", shift=pl.col("first") + pl.col("step") * ranges(np.zeros_like(counts), counts)
    )
    latest = runs.group_by("trip").agg(pl.col("shift").max())
    calls = calls.join(latest, "trip", maintain_order="left")
    return calls.filter(pl.col("departure") + pl.col("shift") >= 0), runs


def _with_lines(feed: Feed, calls: pl.DataFrame, trips: pl.DataFrame) -> pl.DataFrame:
    names = ("route_short_name", "route_long_name", "route_id")
    routes = feed.descriptions("routes.txt", "route_id", *names[:2])
    lines = trips.join(routes, "route_id", "left").select(
        _trip, "route_id", line=pl.coalesce(names)
    )
    return calls.join(lines, "trip_id", maintain_order="left")
