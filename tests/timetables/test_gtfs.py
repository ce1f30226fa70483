import csv
import io
import zipfile
from datetime import date
from itertools import pairwise

import pytest

from rrx.errors import RrxError
from rrx.readers import read_graph

WEEK = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date"
STOPS = "trip_id,arrival_time,departure_time,stop_id,stop_sequence"
PERIODS = "trip_id,start_time,end_time,headway_secs"
FEED = {
    "calendar": [
        WEEK,
        "work,1,1,1,1,1,0,0,20240101,20240131",
        "rest,0,0,0,0,0,1,1,20240101,20240131",
    ],
    "calendar_dates": ["service_id,date,exception_type", "work,20240101,2", "rest,20240101,1"],
    "trips": ["route_id,service_id,trip_id", "r,work,late", "r,work,early", "r,rest,shuttle"],
    "stop_times": [
        STOPS,
        "late,24:10:00,24:11:00,007,10",
        "late,23:58:00,23:59:00,7,9",
        "late,25:00:00,25:00:00,C,11",
        "early,6:00:00,6:00:00,C,0",
        "early,6:01:00,,7,1",
        "shuttle,00:59:00,01:00:00,7,0",
        "shuttle,01:00:10,01:00:20,C,1",
        "shuttle,01:00:50,01:00:50,007,2",
    ],
}
WORKDAY = [("007", "C", 87060, 2940), ("7", "007", 86340, 660), ("C", "7", 21600, 60)]
HOLIDAY = [("7", "C", 3600, 10), ("C", "007", 3620, 30)]


def feed(folder, **tables):
    for name, lines in (FEED | tables).items():
        if lines is not None:
            (folder / f"{name}.txt").write_text("\n".join(lines) + "\n")
    return folder


def rides(graph):
    tails, heads, times, arrivals = graph.arcs()
    ends = (graph.labels.gather(end) for end in (tails, heads))
    return sorted(zip(*ends, times.tolist(), (arrivals - times).tolist(), strict=True))


@pytest.mark.parametrize(
    ("day", "expected"),
    [
        ("2024-01-02", WORKDAY),
        (20240131, WORKDAY),
        (date(2024, 1, 6), HOLIDAY),
        ("2024-01-01", HOLIDAY),
    ],
)
def test_a_day_has_the_trips_of_its_services(tmp_path, day, expected):
    assert rides(read_graph(feed(tmp_path), day=day)) == expected


def test_the_default_is_the_first_busiest_day_and_is_reported(tmp_path):
    graph = read_graph(feed(tmp_path))
    assert rides(graph) == WORKDAY
    assert "2024-01-02" in graph.notes[0]


def test_either_calendar_is_enough(tmp_path):
    assert rides(read_graph(feed(tmp_path, calendar=None))) == HOLIDAY


def test_a_zip_from_windows_reads_like_the_folder(tmp_path):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w") as archive:
        for name, lines in FEED.items():
            text = "\r\n".join(line.replace(",", ", ") for line in lines)
            archive.writestr(f"city/{name}.txt", f"\ufeff{text}\r\n\r\n")
        archive.writestr("city/frequencies.txt", "")
    assert rides(read_graph(tmp_path / "feed.zip")) == WORKDAY


def test_frequencies_replace_the_trip_and_exclude_their_end(tmp_path):
    periods = [PERIODS, "shuttle,23:50:00,24:10:00,600", "shuttle,24:10:00,24:10:01,600"]
    graph = read_graph(feed(tmp_path, frequencies=periods), day="2024-01-06")
    starts = (85800, 86400, 87000)
    assert rides(graph) == [("7", "C", start, 10) for start in starts] + [
        ("C", "007", start + 20, 30) for start in starts
    ]


def test_stops_without_times_are_spaced_evenly(tmp_path):
    stops = [
        STOPS,
        "late,0:00:00,0:01:00,A,1",
        "late,,,B,2",
        "late,,,C,5",
        "late,0:04:00,0:09:00,D,6",
    ]
    graph = read_graph(feed(tmp_path, stop_times=stops))
    assert rides(graph) == [("A", "B", 60, 60), ("B", "C", 120, 60), ("C", "D", 180, 60)]
    assert "2 stops without a time" in graph.notes[1]


def test_on_demand_stops_are_left_out(tmp_path):
    stops = [f"{STOPS},start_pickup_drop_off_window", *FEED["stop_times"][1:], "late,,,,12,8:00:00"]
    assert rides(read_graph(feed(tmp_path, stop_times=stops))) == WORKDAY


def with_stop(line):
    return {"stop_times": [*FEED["stop_times"], line]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tables", "day", "message"),
    [
        ({}, "2024-02-01", "no trip runs on day 2024-02-01; the busiest is 2024-01-02"),
        ({}, "mondy", "day must be a date.*mean 'monday'"),
        ({"trips": None}, None, "has no trips.txt"),
        ({"trips": ["trip_id", "late"]}, None, "line 1: the column service_id"),
        ({"calendar": None, "calendar_dates": None}, None, "give no trip a day"),
        ({"calendar": [WEEK, "w,1,1,1,1,1,0,0,20241301,20250101"]}, None, "line 2: start_date"),
        ({"stop_times": [STOPS]}, None, "no ride between two stops"),
        (with_stop("\nlate,noon,,D,12"), None, "line 11: arrival_time must be a time.*'noon'"),
        (with_stop("late,01:10:00,,D,12"), None, "line 10: the trip arrives before"),
        (with_stop("late,26:00:00,25:30:00,D,12"), None, "line 10: departure_time is before"),
        (with_stop("late,26:00:00,,D,11"), None, "line 10: the trip repeats"),
        (with_stop("late,26:00:00,,,12"), None, "line 10: stop_id is empty"),
        (with_stop("late,,,D,12"), None, "line 10: the first and the last stop"),
        (with_stop('late,"26:00:00,,D,12\nx'), None, "stop_times.txt"),
        ({"frequencies": [PERIODS, "late,1:00:00,2:00:00,0"]}, None, "line 2: headway_secs"),
        ({"frequencies": [PERIODS, "late,3:00:00,2:00:00,9"]}, None, "line 2: end_time is before"),
        ({"frequencies": [PERIODS, *["late,0:00:00,9999:00:00,1"] * 99]}, None, "than the limit"),
    ],
)
def test_a_fault_is_named(tmp_path, tables, day, message):
    with pytest.raises(RrxError, match=message):
        read_graph(feed(tmp_path, **tables), day=day)


def test_what_is_no_feed_is_refused(tmp_path):
    with pytest.raises(RrxError, match="no such file"):
        read_graph(tmp_path / "feed.zip")
    (tmp_path / "feed.zip").write_bytes(b"PK\x03\x04 cut")
    with pytest.raises(RrxError, match="damaged"):
        read_graph(tmp_path / "feed.zip")


def plain_reading(path, day):
    """The rides by the reference's rules, one row at a time."""

    def table(name):
        with zipfile.ZipFile(path) as archive:
            return list(csv.DictReader(io.StringIO(archive.read(name).decode("utf-8-sig"))))

    def seconds(text):
        hours, minutes, rest = map(int, text.split(":"))
        return 3600 * hours + 60 * minutes + rest

    stamp = f"{day:%Y%m%d}"
    services = {
        row["service_id"]
        for row in table("calendar.txt")
        if row["start_date"] <= stamp <= row["end_date"]
        and row[WEEK.split(",")[1 + day.weekday()]] == "1"
    }
    assert all(row["date"] != stamp for row in table("calendar_dates.txt"))
    trips = {row["trip_id"]: [] for row in table("trips.txt") if row["service_id"] in services}
    for row in sorted(table("stop_times.txt"), key=lambda row: int(row["stop_sequence"])):
        trips.get(row["trip_id"], []).append(row)
    starts = {}
    for row in table("frequencies.txt"):
        period = (seconds(row["start_time"]), seconds(row["end_time"]), int(row["headway_secs"]))
        starts.setdefault(row["trip_id"], []).extend(range(*period))
    found = []
    for trip, stops in trips.items():
        for one, other in pairwise(stops):
            first, leaves = seconds(stops[0]["departure_time"]), seconds(one["departure_time"])
            takes = seconds(other["arrival_time"]) - leaves
            for start in starts.get(trip, [first]):
                found.append((one["stop_id"], other["stop_id"], start + leaves - first, takes))
    return sorted(found)


@pytest.mark.parametrize(
    ("name", "day"),
    [("M10", date(2018, 3, 6)), ("M5", date(2018, 3, 10)), ("M4", date(2025, 9, 16))],
)
def test_madrid_equals_a_plain_reading(data_dir, name, day):
    path = data_dir / "madrid" / f"google_transit_{name}.zip"
    expected = plain_reading(path, day)
    assert len(expected) > 5000
    assert rides(read_graph(path, day=day)) == expected


def test_the_busiest_day_counts_every_run_of_a_frequent_trip(tmp_path):
    graph = read_graph(feed(tmp_path, frequencies=[PERIODS, "shuttle,1:00:00,2:00:00,600"]))
    assert "2024-01-01" in graph.notes[0]
