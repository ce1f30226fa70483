"""What the keys of a feed do, how its stops are named, and what it says it leaves out."""

import io
import json
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

import rrx
from rrx import datasets
from rrx.cli import main
from rrx.datasets import times
from rrx.errors import MemoryLimitError, RrxError
from rrx.readers import cache
from rrx.resources import machine
from rrx.runner.execution.answers import described, stored_answer

INPUTS = Path(__file__).parents[1] / "fixtures/gtfs"
CALLS = "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type"
RULES = (
    "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_route_id,from_trip_id"
)
TOWN = {
    "calendar": (INPUTS / "gtfs_ok/calendar.txt").read_text().split(),
    "routes": ["route_id,route_short_name,route_long_name", "r,1,Red", "b,,Blue"],
    "trips": ["route_id,service_id,trip_id", "r,wk,in", "b,wk,soon", "b,wk,later"],
    "stops": [
        "stop_id,stop_name,parent_station",
        *("A,Airport,", "M,Mill,", "X,Cross,", "X1,Plaza Ñ,X", "X2,Plaza Ñ,X", "Z,Zoo,"),
    ],
    "stop_times": [
        CALLS,
        *("in,08:00:00,,A,1", "in,08:04:00,08:06:00,M,2", "in,08:10:00,,X1,3"),
        *("soon,08:12:00,,X2,1", "soon,08:20:00,,Z,2"),
        *("later,08:16:00,,X2,1", "later,08:24:00,,Z,2"),
    ],
}
SOON, LATER = 30000, 30240


@pytest.fixture
def town(tmp_path):
    def read(tables=None, **keys):
        (folder := tmp_path / "town").mkdir(exist_ok=True)
        for name, lines in (TOWN | (tables or {})).items():
            (folder / f"{name}.txt").write_text("\n".join(lines) + "\n", "utf-8")
        return rrx.read_graph(folder, **keys)

    return read


def reached(graph, source="A", **keys):
    frame = rrx.solve(graph, "reach", source=source, threads=1, **keys).frame
    return dict(frame.select("vertex", "arrival").rows())


def said(graph):
    return "\n".join(graph.notes)


def with_trip(*calls, **tables):
    trips = [*TOWN["trips"], "r,wk,odd"]
    return {"trips": trips, "stop_times": TOWN["stop_times"] + [f"odd,{c}" for c in calls]} | tables


def zipped(files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def files_of(folder, prefix=""):
    return {prefix + file.name: file.read_bytes() for file in folder.iterdir()}


def test_dates_may_have_dashes():
    assert rrx.read_graph(INPUTS / "gtfs_iso_dates", day="2024-03-09").m == 3


def test_waits_take_units():
    graph = rrx.read_graph(INPUTS / "gtfs_ok")
    assert reached(graph, delta="45m") == reached(graph, delta=2700) != reached(graph, delta="39m")
    assert reached(graph, delta="45m")["D"] == 33000
    assert len(graph.notes) == 1


def test_a_bad_trip_is_named_with_the_key_that_skips_it():
    with pytest.raises(RrxError, match=r"line 7: .*'t2'.*dataset\.skip_bad_trips=true"):
        rrx.read_graph(INPUTS / "gtfs_one_bad_trip")
    graph = rrx.read_graph(INPUTS / "gtfs_one_bad_trip", skip_bad_trips=True)
    assert (graph.m, "1 bad trip skipped" in said(graph)) == (2, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        (with_trip(",,A,1", ",,Z,2"), "need a time"),
        (with_trip("23:55:00,,A,1", "00:05:00,,Z,2"), "write 24:10:00"),
        (with_trip("-00:05:00,,A,1", "00:05:00,,Z,2"), "not '-00:05:00'"),
        (with_trip("9:00:00,,A,one", "9:05:00,,Z,2"), "stop_sequence must be"),
        (with_trip("9:00:00,,A,1,no", "9:05:00,,Z,2"), "pickup_type must be"),
        (
            with_trip(
                "9:00:00,,A,1",
                "9:05:00,,Z,2",
                frequencies=["trip_id,start_time,end_time,headway_secs", "odd,9:00:00,10:00:00,0"],
            ),
            "headway_secs must be",
        ),
    ],
)
def test_every_kind_of_bad_trip_can_be_skipped(town, tables, cause):
    with pytest.raises(RrxError, match=f"{cause}.*'odd'.*skip_bad_trips"):
        town(tables, arcs="legs")
    graph = town(tables, arcs="legs", skip_bad_trips=True)
    assert (graph.m, cause in said(graph)) == (5, True)


@pytest.mark.slow
def test_a_feed_is_found_however_deep(tmp_path):
    shutil.copytree(INPUTS / "gtfs_ok", tmp_path / "down/a/b/c")
    (tmp_path / "deep.zip").write_bytes(zipped(files_of(INPUTS / "gtfs_ok", "a/b/c/")))
    (tmp_path / "holds/a").mkdir(parents=True)
    shutil.copy(INPUTS / "gtfs_zip_in_zip.zip", tmp_path / "holds/a")
    for path in (INPUTS / "gtfs_zip_in_zip.zip", *tmp_path.iterdir()):
        assert rrx.read_graph(path).m == 3
    config = {"kind": "file", "path": tmp_path / "down"}
    before = datasets.fingerprint(config)
    (tmp_path / "down/a/b/c/trips.txt").write_text("changed")
    assert datasets.fingerprint(config) != before
    (tmp_path / "down/edges.csv").write_text("source,target,time\na,b,1\n")
    assert rrx.read_graph(tmp_path / "down").m == 1


def test_member_picks_one_of_several_feeds(town, tmp_path):
    town()
    inner = {"1/feed.zip": INPUTS / "gtfs_ok", "2/feed.zip": tmp_path / "town"}
    path = tmp_path / "region.zip"
    path.write_bytes(zipped({name: zipped(files_of(folder)) for name, folder in inner.items()}))
    with pytest.raises(RrxError, match=r"several feeds.*member.*1/feed\.zip, 2/feed\.zip"):
        rrx.read_graph(path)
    assert [rrx.read_graph(path, member=name).m for name in ("1/feed.zip", 2)] == [3, 4]


def test_a_weekday_is_its_busiest_date(town):
    tables = with_trip("9:00:00,,A,1", "9:05:00,,Z,2")
    tables["trips"][-1] = "r,fair,odd"
    tables["calendar_dates"] = ["service_id,date,exception_type", "fair,20240316,1"]
    assert "2024-03-05 (the busiest Tuesday)" in said(town(tables, day="Tuesday"))
    assert "2024-03-16" in said(town(tables, day="sat"))
    with pytest.raises(RrxError, match="no trip a Sunday"):
        town(tables, day="sunday")


@pytest.mark.parametrize(
    ("stops", "crossing"), [("platform", ["X1", "X2"]), ("station", ["X"]), ("name", ["Plaza Ñ"])]
)
def test_a_name_finds_its_vertices(town, stops, crossing):
    graph = town(stops=stops)
    assert graph.n == 3 + len(crossing)
    for name in ("Plaza Ñ", "plaza n", "Cross", "X"):
        assert list(rrx.solve(graph, source=name).sources) == crossing
    assert ("2 pieces" in said(graph)) == (stops == "platform")
    with pytest.raises(RrxError, match="Did you mean 'Airport'"):
        rrx.solve(graph, source="airprot")


def test_a_target_is_one_vertex(town):
    with pytest.raises(RrxError, match=r"'Cross' names 2 vertices \(X1, X2\)"):
        rrx.solve(town(), "path", source="A", target="Cross")
    assert rrx.solve(town(), "reached_by", target="Cross").frame["vertex"].to_list() == ["A", "M"]


def test_namesakes_far_apart_are_noted(town):
    stops = ["stop_id,stop_name,stop_lat,stop_lon", "A,Church,50,8", "Z,Church,50.1,8"]
    assert "up to 11.1 km in 'Church'" in said(town({"stops": stops}, stops="name"))


@pytest.mark.slow
@pytest.mark.parametrize("none", ["NA", "NULL", "nan", "0"])
def test_a_missing_station_joins_no_stops(town, none):
    stops = [line + none if line.endswith(",") else line for line in TOWN["stops"]]
    assert town({"stops": stops}, stops="station").labels.to_list() == ["A", "M", "X", "Z"]


@pytest.mark.parametrize(("station", "written"), [("7", "7.0"), ("NA", "NA"), ("0", "0")])
def test_a_listed_station_is_found_as_data_frames_write_it(town, station, written):
    stops = [TOWN["stops"][0], f"{station},Cross,", f"X1,,{written}", f"X2,,{written}"]
    graph = town({"stops": stops}, stops="station")
    assert (reached(graph)[station], reached(graph, "Cross")) == (29400, {"Z": SOON})
    assert "3 stops of stop_times.txt are not in stops.txt" in said(graph)


def test_a_time_may_be_missing_as_r_writes_it(town):
    graph = town(with_trip("7:00:00,NA,A,1,NA,NA", "NA,NA,M,2", "7:02:00,NA,Z,3"), arcs="legs")
    assert reached(graph)["M"] == 7 * 3600 + 60


def test_trips_of_no_calendar_are_counted(town):
    graph = town({"trips": [*TOWN["trips"][:-1], "b,WK,later"]})
    assert (graph.m, "1 trips left out, as no calendar has" in said(graph)) == (3, True)


def test_an_origin_gives_the_itinerary_dates(town):
    answer = rrx.solve(town(origin="2024-03-01"), "path", source="Airport", target="Mill")
    assert answer.itinerary["arrival"].to_list() == ["2024-03-01 08:04:00"]


def test_staying_seated_is_neither_a_wait_nor_a_change(town):
    rides, legs = (town(arcs=arcs) for arcs in ("rides", "legs"))
    for keys in ({"delta": "1m"}, {"min_wait": "5m"}):
        assert "X1" in reached(legs, **keys).keys() - reached(rides, **keys).keys()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rules", "stops", "keys", "arrival", "note"),
    [
        (["X1,X2,2,120"], "platform", {}, SOON, "1 footpaths"),
        (["X1,X2,2,121"], "platform", {}, LATER, ""),
        (["X1,X2,2,60"], "platform", {"min_wait": 61}, LATER, ""),
        (["X2,X1,2,60"], "platform", {}, None, ""),
        (["X1,X2,,"], "platform", {}, SOON, "no min_transfer_time"),
        (["X,X,2,300.0"], "platform", {}, LATER, ""),
        (["X,X,2,300"], "station", {"min_wait": 10}, LATER, ""),
        (["X,X,2,60"], "station", {"min_wait": 300}, LATER, ""),
        (["X,X,2,60", "X1,X2,3"], "platform", {}, None, ""),
        (["X,X,3"], "station", {}, None, "1 stops with no change"),
        (["X2,X1,3"], "station", {}, SOON, "differ by platform"),
        (["X1,X2,2,60", "X2,X1,2,300"], "station", {}, LATER, "differ by platform"),
        (["X1,X2,2,60", "X1,X2,2,300,r,b"], "platform", {}, LATER, ""),
        (["X1,X2,3,,r,b", "X1,X2,1,,,,in"], "platform", {}, SOON, ""),
        (["X1,X2,2,60", "X1,X2,3,,b"], "platform", {}, SOON, "single trips or routes"),
        (["X1,X2,4,,,,in"], "platform", {}, None, "in-seat"),
        (["X1,Q,2,60"], "platform", {}, None, "no two stops served"),
        (["X1,X1,2,300", "X1,X2,2,60"], "platform", {}, SOON, "shorter than the change time"),
        (["X1,X2,3", "X1,M,2,30", "M,X2,2,30"], "platform", {}, SOON, "two footpaths in a row"),
        (["X1,M,2,30", "M,X2,2,30"], "platform", {}, SOON, "two footpaths in a row"),
        (["X1,X2,2,121,NA,NA,NA"], "platform", {}, LATER, ""),
        (["X1,X2,1,NA"], "platform", {}, SOON, "no min_transfer_time"),
        (["X1,X2,2,300,r,,in", "X1,X2,2,60,,b,in"], "platform", {}, SOON, ""),
    ],
)
def test_transfers_are_honoured_or_named(town, rules, stops, keys, arrival, note):
    graph = town({"transfers": [RULES, *rules]}, stops=stops, arcs="legs")
    assert reached(graph, **keys).get("Z") == arrival
    assert note in said(graph)


def test_a_path_may_begin_and_end_where_changing_is_forbidden(town):
    graph = town({"transfers": [RULES, "M,M,3"]}, arcs="legs")
    assert reached(graph, "M", start="08:00") == {"X1": 29400}
    assert rrx.solve(graph, "reached_by", target="M", end="09:00").found
    with pytest.raises(RrxError, match="forbids changing at 'M'"):
        reached(graph, ["A", "M"], start="08:00")


def test_rides_name_what_they_leave_out(town):
    tables = with_trip("24:10:00,,A,1", "24:15:00,,M,2,1,1", "24:20:00,,Z,3")
    tables["transfers"] = [RULES, "X1,X2,2,60"]
    graph = town(tables, day="tuesday")
    assert "left out: transfers.txt, 1 pickup and drop-off rules, 1 trips of the day" in said(graph)
    assert "Z" not in reached(graph, separators=["M"])
    graph = town(tables, arcs="legs", transfers=False)
    assert ("left out: transfers.txt" in said(graph), "X2" in reached(graph)) == (True, False)


def test_rides_do_not_depend_on_the_tables_that_only_describe(town):
    broken = {"stops": ["stop_id,stop_name", 'A,"a,b'], "transfers": [RULES, "X1,X2,often"]}
    graph = town(broken)
    assert (graph.m, "stops.txt left out" in said(graph)) == (4, True)
    with pytest.raises(RrxError, match=r"stops\.txt"):
        town(broken, stops="name")
    with pytest.raises(RrxError, match=r"transfers\.txt, line 2: .*'often'.*transfers=false"):
        town(broken, arcs="legs")


@pytest.mark.parametrize(("day", "arrival"), [("2024-03-24", 8400), ("2024-03-31", 12000)])
def test_last_night_runs_into_a_day_without_trips_as_the_clocks_say(town, day, arrival):
    tables = with_trip("22:50:00,,M,0", "26:10:00,,A,1", "26:20:00,,Z,2")
    tables["calendar"] = [TOWN["calendar"][0], "wk,0,0,0,0,0,1,0,20240301,20240430"]
    tables["agency"] = ["agency_timezone", "Europe/Paris"]
    graph = town(tables, day=day, arcs="legs")
    assert (graph.m, reached(graph)) == (1, {"Z": arrival})


def test_too_many_legs_are_refused_before_they_are_made(town, monkeypatch):
    monkeypatch.setattr(machine, "available_memory", lambda: 10**6)
    tables = with_trip(*(f"9:00:00,,s{at},{at}" for at in range(200)))
    assert town(tables).m == 203
    with pytest.raises(MemoryLimitError, match=r"19,905 arcs.*arcs=rides"):
        town(tables, arcs="legs")


@pytest.mark.parametrize(
    "keys", [{"stops": "stations"}, {"arcs": "leg"}, {"transfers": True}, {"unit": "h"}]
)
def test_a_wrong_key_is_refused(town, keys):
    with pytest.raises(RrxError, match=next(iter(keys))):
        town(**keys)


STEPS = [
    ("1", "Airport", "08:00:00", "Plaza Ñ", "08:10:00"),
    ("on foot", "Plaza Ñ", "08:11:00", "Plaza Ñ", "08:16:00"),
    ("Blue", "Plaza Ñ", "08:16:00", "Zoo", "08:24:00"),
]


def test_the_itinerary_survives_the_cache(town, tmp_path, monkeypatch):
    monkeypatch.setenv("RRX_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "LEAST_FILE_BYTES", 0)
    town({"transfers": [RULES, "X,X,2,300"]})
    (path := tmp_path / "town.zip").write_bytes(zipped(files_of(tmp_path / "town")))
    for cached in (False, True):
        graph = rrx.read_graph(path, arcs="legs")
        assert ("taken from the cache" in graph.notes) == cached
        answer = rrx.solve(graph, source="Airport", start="07:30:00.5").path_to("Zoo")
        assert answer.itinerary.rows() == STEPS
        assert answer.frame.columns == ["source", "target", "time", "arrival"]


@pytest.mark.slow
def test_the_itinerary_is_printed_also_from_the_store(town, tmp_path, capsys):
    town()
    words = ["dataset=file", f"dataset.path={tmp_path}/town", f"results_dir={tmp_path}/results"]
    words += ["dataset.stops=station", "dataset.arcs=legs", "problem=path", "problem.min_wait=5m"]
    for stored in (False, True):
        assert main([*words, "problem.source=airport", "problem.target=Zoo"]) == 0
        printed = " ".join(capsys.readouterr().out.split())
        assert ("from the store" in printed) == stored
        assert " ".join(STEPS[0] + STEPS[2]) in printed


@pytest.mark.parametrize(
    ("keys", "line"),
    [
        ({"problem": "reach", "source": "Airport"}, "X Plaza Ñ 08:10:00 1"),
        ({"problem": "reached_by", "target": "Mill"}, "A Airport 08:00:00 1"),
        ({"problem": "reach_sizes"}, "A Airport 3"),
        ({"problem": "isolate", "source": "Airport", "budget": 1}, "X Plaza Ñ 1"),
    ],
)
def test_printed_rows_have_names_and_clock_times_also_from_the_store(town, keys, line):
    answer = rrx.solve(town(stops="station", arcs="legs"), **keys)
    row = dict.fromkeys(("notes", "cut_by_k", "status")) | described(answer)
    node = {"name" if key == "problem" else key: value for key, value in keys.items()}
    row |= {"problem": answer.problem, "algorithm": "auto", "config": json.dumps({"problem": node})}
    for each in (answer, stored_answer(row, answer.frame)):
        assert line in " ".join(str(each).split())
    assert "name" not in answer.frame.columns


def test_a_clock_time_on_ranks_says_how_to_keep_the_feeds_times(town):
    graph = times.ranked(replace(town(), durations=None), replaces_waits=False)
    with pytest.raises(RrxError, match="start=08:00 needs the feed's own times"):
        rrx.solve(graph, source="Airport", start="08:00")
