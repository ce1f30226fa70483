"""Later days, footpaths alone and damaged rows: a graph takes them in, or its answers say so."""

import csv
import io
import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import rrx
from rrx.readers import cache
from rrx.readers.formats.gtfs import quotes

FEEDS = Path(__file__).parents[1] / "fixtures/gtfs"
HOUR = 3600


@pytest.fixture
def feed(tmp_path):
    """Reads a feed of the fixtures, with some of its tables replaced."""

    def read(name, tables=None, **keys):
        folder = shutil.copytree(FEEDS / f"gtfs_{name}", tmp_path / name, dirs_exist_ok=True)
        for table, lines in (tables or {}).items():
            (folder / f"{table}.txt").write_text("\n".join(lines) + "\n")
        return rrx.read_graph(folder, **{"arcs": "legs", "day": "2025-09-16"} | keys)

    return read


def warned(answer, words):
    return any(words in warning for warning in answer.warnings)


@pytest.mark.parametrize("arcs", ["legs", "rides"])
def test_a_second_day_has_the_connection_after_midnight(feed, arcs):
    graph = feed("next_day", days=2, arcs=arcs)
    answer = rrx.solve(graph, "path", source="A", target="D", start="23:00")
    assert answer.itinerary.rows() == [
        ("R1", "A", "23:30:00", "B", "23:55:00"),
        ("R3", "B", "24:10:00", "D", "24:30:00"),
    ]
    assert (graph.m, answer.warnings) == (6, ())
    assert "up to 2025-09-17" in graph.notes[0]


def test_a_second_day_starts_an_hour_sooner_when_the_clocks_go_forward(feed):
    tables = {
        "agency": ["agency_timezone", "Europe/Madrid"],
        "calendar_dates": ["service_id,date,exception_type", "s,20250329,1", "s,20250330,1"],
    }
    graph = feed("next_day", tables, day="2025-03-29", days=2)
    answer = rrx.solve(graph, "path", source="B", target="D", start="12:00")
    assert answer.frame["arrival"].to_list() == [23.5 * HOUR]


@pytest.mark.parametrize("days", [0, 1.5, 367, "two"])
def test_days_is_a_count(feed, days):
    with pytest.raises(rrx.RrxError, match="days must be"):
        feed("next_day", days=days)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "keys", "cut"),
    [
        ("path", {"target": "D"}, True),
        ("path", {"target": "D", "start": "23:00:00.5"}, True),
        ("path", {"target": "C"}, True),  # at 25:50, when the next day has begun
        ("path", {"target": "B"}, False),
        ("path", {"target": "D", "end": "24:00"}, False),
        ("path", {"target": "D", "start": "08:00", "delta": "20m", "k": 3}, False),
        ("reach", {}, True),
        ("reach", {"separators": ["C", "D"]}, False),
    ],
)
def test_an_answer_says_if_the_days_end_may_have_cut_it(feed, problem, keys, cut):
    answer = rrx.solve(feed("next_day"), problem, **{"source": "A", "start": "23:00"} | keys)
    assert warned(answer, "dataset.days adds further days, whose trips leave from 24:10:00") == cut


def test_the_last_day_of_a_feed_cuts_nothing(feed):
    graph = feed("next_day", day="2025-09-17")
    assert rrx.solve(graph, "path", source="A", target="D", start="23:00").warnings == ()


def test_a_cached_feed_knows_when_the_next_day_begins(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "LEAST_FILE_BYTES", 0)
    archive = shutil.make_archive(tmp_path / "feed", "zip", FEEDS / "gtfs_next_day")
    *_, graph = (rrx.read_graph(archive) for _ in range(2))
    assert "taken from the cache" in graph.notes
    assert graph.timetable.next_departure == 24 * HOUR + 600


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "keys", "words"),
    [
        ("path", {"source": "B", "target": "W", "start": "08:00"}, "arriving at 08:04:00"),
        ("path", {"source": "W", "target": "B", "start": "09:00"}, "arriving at 09:04:00"),
        ("path", {"source": "B", "target": "W"}, "B to W takes 00:04:00 on foot"),
        ("reach", {"source": "B", "start": "08:00:00.5"}, "B to W takes 00:04:00 on foot"),
        ("reached_by", {"target": "W", "end": "08:45"}, "B to W takes 00:04:00 on foot"),
        ("path", {"source": "A", "target": "W", "start": "08:00"}, None),
        ("path", {"source": "B", "target": "W", "start": "08:00", "end": "08:03"}, None),
        ("reach", {"source": "B", "start": "08:00", "separators": ["W"]}, None),
    ],
)
def test_an_answer_says_if_walking_is_sooner(feed, problem, keys, words):
    answer = rrx.solve(feed("walk_only"), problem, **keys)
    assert warned(answer, words or "walking") == bool(words)


def test_a_ride_that_beats_the_walk_has_no_warning(feed):
    slow = {"transfers": ["from_stop_id,to_stop_id,transfer_type,min_transfer_time", "B,W,2,900"]}
    answer = rrx.solve(feed("walk_only", slow), "path", source="B", target="W", start="08:26")
    assert answer.found
    assert not warned(answer, "walking")


def test_a_period_that_ends_as_it_starts_is_noted(feed):
    periods = ["trip_id,start_time,end_time,headway_secs", "2,09:00:00,09:00:00,600"]
    graph = feed("walk_only", {"frequencies": periods}, transfers=False)
    assert graph.m == 1
    assert "1 periods of frequencies.txt left out, as end_time equals start_time" in graph.notes


def with_station(name):
    return {
        "stops": ["stop_id,stop_name,parent_station", "A,A,", f"B,{name},S", 'W,"W, Rd",S', "S,S,"],
        "transfers": ["from_stop_id,to_stop_id,transfer_type,min_transfer_time", "S,S,2,120"],
    }


@pytest.mark.parametrize(
    ("written", "name"),
    [('5" St', '5" St'), ('"Main St', '"Main St'), ('"The "Old" Inn"', 'The "Old" Inn')],
)
def test_a_stray_quote_in_stops_keeps_the_stations_rules(feed, written, name):
    graph = feed("walk_only", with_station(written))
    answer = rrx.solve(graph, "path", source="A", target="W")
    assert answer.itinerary.row(-1) == ("on foot", name, "08:10:00", "W, Rd", "08:12:00")
    assert "stops.txt: stray quotes are read as text, as in line 3" in graph.notes


def test_a_stray_quote_that_hides_where_a_field_ends_is_not_guessed(feed):
    notes = "\n".join(feed("walk_only", with_station('"Main St, North')).notes)
    assert "stops.txt left out, and with it the transfer rules of stations" in notes
    assert "check its quotes, as in line 3" in notes


@pytest.mark.parametrize("second", ["Zoo", '6" St', '"Zoo,\nNorth"'])
def test_inch_marks_in_trips_lose_no_trip(feed, second):
    trips = ["route_id,trip_headsign,service_id,trip_id", 'R1,5" St,s,1', f"R2,{second},s,2"]
    assert feed("walk_only", {"trips": trips}, transfers=False).m == 2


@given(st.lists(st.lists(st.text('a", \n', max_size=4), min_size=2, max_size=2), max_size=4))
def test_mending_a_stray_quote_changes_no_other_field(rows):
    csv.writer(valid := io.StringIO()).writerows(rows)
    assert quotes.mended(valid.getvalue().encode()) == (valid.getvalue().encode(), None)
    content, line = quotes.mended(f'5" St,b\n{valid.getvalue()}'.encode())
    assert (list(csv.reader(io.StringIO(content.decode()))), line) == ([['5" St', "b"], *rows], 1)
