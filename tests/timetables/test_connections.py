"""Earliest arrivals by legs, against a connection scan that reads the feed's rows itself."""

import csv
import io
import random
import zipfile
from collections import defaultdict
from datetime import date, timedelta
from itertools import pairwise, product
from math import inf

import pytest

import rrx
from rrx import datasets
from rrx.cli import main
from rrx.datasets.listing import named_sets

WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
DAY = date(2024, 1, 9)


def seconds(text):
    hours, minutes, rest = map(int, text.split(":"))
    return 3600 * hours + 60 * minutes + rest


def clock(minutes):
    return f"{minutes // 60}:{minutes % 60:02}:00"


def connections(tables, day, vertex):
    """(departure, arrival, run, place, tail, head, may board, may alight), in order of time."""
    calls, starts, found = defaultdict(list), defaultdict(list), []
    for row in sorted(tables["stop_times"], key=lambda row: int(row["stop_sequence"])):
        calls[row["trip_id"]].append(row)
    for row in tables["frequencies"]:
        period = seconds(row["start_time"]), seconds(row["end_time"]), int(row["headway_secs"])
        starts[row["trip_id"]] += range(*period)
    for back, trip in product((0, 1), tables["trips"]):
        weekday, name = WEEKDAYS[(day - timedelta(back)).weekday()], trip["trip_id"]
        service = next(row for row in tables["calendar"] if row["service_id"] == trip["service_id"])
        if service[weekday] == "0" or not calls[name]:
            continue
        first = seconds(calls[name][0]["departure_time"])
        for start, (at, (one, two)) in product(
            starts[name] or [first], enumerate(pairwise(calls[name]))
        ):
            shift = start - first - 86400 * back
            times = seconds(one["departure_time"]) + shift, seconds(two["arrival_time"]) + shift
            ends = vertex[one["stop_id"]], vertex[two["stop_id"]]
            rules = one["pickup_type"] != "1", two["drop_off_type"] != "1"
            found.append((*times, (name, back, start), at, *ends, *rules))
    return sorted(found)


def scan(rides, source, start, change=0, rules=None):
    """`rules[u, v]` are the seconds from alighting at u to boarding at v; `change` is a least wait.

    The start is like alighting at the source, but where changing is forbidden.
    """
    rules = rules or {}
    ready, best, on_board = defaultdict(lambda: inf), {}, set()

    def alight(stop, time, first=False):
        own = rules.get((stop, stop), 0)
        own = 0 if first and own == inf else own
        ready[stop] = min(ready[stop], time + max(own, change))
        for (tail, head), footpath in rules.items():
            if tail == stop != head and footpath < inf:
                ready[head] = min(ready[head], time + footpath + max(change - own, 0))
                if not first:
                    best[head] = min(best.get(head, inf), time + footpath)

    alight(source, start, first=True)
    for departure, arrival, run, _, tail, head, boards, alights in rides:
        if boards and ready[tail] <= departure:
            on_board.add(run)
        if run in on_board and alights:
            best[head] = min(best.get(head, inf), arrival)
            alight(head, arrival)
    best.pop(source, None)
    return best


def arrivals(graph, source, **keys):
    answer = rrx.solve(graph, "reach", source=source, k=None, threads=1, **keys)
    assert answer.exact
    return dict(answer.frame.select("vertex", "arrival").rows())


def random_feed(draw):
    """Four stations of two platforms, with trips around midnight and in the small hours."""
    platforms = [f"{station}{number}" for station in "ABCD" for number in (1, 2)]
    tables = defaultdict(list)
    for stop in platforms:
        tables["stops"].append({"stop_id": stop, "stop_name": stop[0], "parent_station": stop[0]})
    for service, days in {"both": "1100000", "before": "1000000", "today": "0100000"}.items():
        period = {"service_id": service, "start_date": "20240101", "end_date": "20240131"}
        tables["calendar"].append(period | dict(zip(WEEKDAYS, days, strict=True)))
    for trip in map(str, range(14)):
        service = draw.choice(["both", "both", "before", "today"])
        tables["trips"].append({"trip_id": trip, "service_id": service, "route_id": trip})
        now = start = draw.choice([0, 1430]) + draw.randrange(50)
        for place, stop in enumerate(draw.choices(platforms, k=draw.randint(2, 5))):
            dwell = draw.choice([0, 0, 3])
            tables["stop_times"].append(
                {"trip_id": trip, "stop_id": stop, "stop_sequence": str(place)}
                | {"arrival_time": clock(now), "departure_time": clock(now + dwell)}
                | {rule: draw.choice(["", *"00123"]) for rule in ("pickup_type", "drop_off_type")}
            )
            now += dwell + draw.randint(1, 6)
        if draw.random() < 0.3:
            period = {"start_time": clock(start + 5), "end_time": clock(start + 26)}
            tables["frequencies"].append({"trip_id": trip, "headway_secs": "420"} | period)
    return tables


def random_rules(draw, tables):
    """Seconds by pair of stops. No two footpaths beat one, as a connection scan requires."""
    rules = {}

    def add(tail, head, time):
        kind = {"transfer_type": 3} if time == inf else {"transfer_type": 2}
        row = {"from_stop_id": tail, "to_stop_id": head, "min_transfer_time": ""}
        tables["transfers"].append(row | kind | ({"min_transfer_time": time} if time < inf else {}))

    for station in "ABCD":
        pairs = list(product((f"{station}1", f"{station}2"), repeat=2))
        if draw.random() < 0.3:
            stop = draw.choice(pairs)[0]
            rules[stop, stop] = draw.choice([inf, 240])
            add(stop, stop, rules[stop, stop])
            continue
        add(station, station, time := draw.choice([120, 300]))
        rules |= dict.fromkeys(pairs, time)
        for tail, head in draw.sample(pairs, 2):
            rules[tail, head] = draw.choice([0, 60]) if tail == head else time + 60
            add(tail, head, rules[tail, head])
    return rules


def written(tables, folder):
    for name, rows in tables.items():
        if rows:
            with (folder / f"{name}.txt").open("w", newline="") as file:
                writer = csv.DictWriter(file, list(rows[0]))
                writer.writeheader()
                writer.writerows(rows)
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("stops", ["platform", "station"])
def test_random_feeds_equal_a_connection_scan(tmp_path, seed, stops):
    draw = random.Random(seed)
    tables = random_feed(draw)
    rules = random_rules(draw, tables) if stops == "platform" else {}
    graph = rrx.read_graph(written(tables, tmp_path), day=DAY, stops=stops, arcs="legs")
    column = "stop_id" if stops == "platform" else "parent_station"
    rides = connections(tables, DAY, {row["stop_id"]: row[column] for row in tables["stops"]})
    labels, reached = set(graph.labels), 0
    rules = {pair: time for pair, time in rules.items() if labels.issuperset(pair)}
    for source in graph.labels:
        start, change = draw.choice([0, 600, 86000]), draw.choice([None, 90, 400])
        expected = scan(rides, source, start, change or 0, rules)
        found = arrivals(graph, source, start=start, min_wait=change)
        # A footpath is no arc of its own, so the source's other platform may be reached later.
        beside = {head for tail, head in rules if tail == source}
        assert {v: found[v] for v in found.keys() - beside} == {
            v: expected[v] for v in expected.keys() - beside
        }
        reached += len(found)
    assert reached


@pytest.fixture(scope="module")
def madrid(data_dir):
    path, day = data_dir / "madrid/google_transit_M4.zip", date(2025, 9, 16)
    with zipfile.ZipFile(path) as archive:
        tables = {
            name: list(csv.DictReader(io.StringIO(archive.read(f"{name}.txt").decode("utf-8-sig"))))
            for name in ("stops", "trips", "stop_times", "frequencies", "calendar")
        }
    names = {row["stop_id"]: row["stop_name"] for row in tables["stops"]}
    return rrx.read_graph(path, day=day, stops="name", arcs="legs"), connections(tables, day, names)


@pytest.mark.parametrize(
    ("start", "change"), [("08:00:00", 0), ("08:00:00", 180), ("00:30:00", 60)]
)
def test_madrid_equals_a_connection_scan(madrid, start, change):
    graph, rides = madrid
    expected = scan(rides, "SOL", seconds(start), change)
    assert len(expected) == 229
    assert arrivals(graph, "Sol", start=start, min_wait=change) == expected


def test_the_named_metro_keeps_its_clock_for_legs(madrid, data_dir, tmp_path):
    words = ["dataset=madrid_metro", "dataset.arcs=legs", "dataset.day=2025-09-16"]
    words += ["problem=reach", "problem.source=Sol", "problem.start=08:00"]
    words += [f"data_dir={data_dir}", f"results_dir={tmp_path}", f"answer={tmp_path}/sol.csv"]
    assert main(words) == 0
    with (tmp_path / "sol.csv").open(encoding="utf-8") as file:
        found = {row["vertex"]: int(row["arrival"]) for row in csv.DictReader(file)}
    assert found == scan(madrid[1], "SOL", 8 * 3600)


def test_madrid_by_platform_says_that_it_is_in_pieces(data_dir):
    notes = "\n".join(rrx.read_graph(data_dir / "madrid/google_transit_M4.zip").notes)
    assert "12 pieces" in notes
    assert "dataset.stops=name" in notes


def test_the_named_metro_is_one_network_that_knows_its_platforms(data_dir):
    graph = datasets.load(named_sets()["madrid_metro"], 0, data_dir)
    assert len(arrivals(graph, "par_4_12")) == 229
    steps = rrx.solve(graph, "path", source="Sol", target="Ópera", objective="hops").itinerary
    assert steps.select("line", "from", "to").rows() == [("2", "SOL", "OPERA")]
