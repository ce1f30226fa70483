from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tables import edges_of

import rrx
from rrx import RrxError


@pytest.fixture
def times(read):
    def read_times(*values, **keys):
        rows = "".join(f"{row}\t99\t{value}\n" for row, value in enumerate(values))
        return [time for *_, time in edges_of(read("u\tv\ttime\n" + rows, **keys))]

    return read_times


AFTERNOON = datetime(2024, 3, 15, 14, 30)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("1700000000123456789", 1700000000123456789),
        ("-5", -5),
        ("007", 7),
        ("12.0", 12),
        ("1.2E+03", 1200),
        ("25e-3", 0.025),
        ("0.1", 0.1),
        ("1,5", 1.5),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1.234.567", 1234567),
        ("1\xa0234", 1234),
        ("1700000000.123456789", Decimal("1700000000.123456789")),
        ("2024-03-15", date(2024, 3, 15)),
        ("15 March 2024", date(2024, 3, 15)),
        ("2024-03-15T14:30:00", AFTERNOON),
        ("2024/3/15 14:30", AFTERNOON),
        ("15.03.2024 14:30", AFTERNOON),
        ("15/03/2024, 14:30:00", AFTERNOON),
        ("3/15/2024 2:30 PM", AFTERNOON),
        ("3/15/2024 12:30 am", AFTERNOON - timedelta(hours=14)),
        ("Mar 15, 2024 2:30:00 pm", AFTERNOON),
        ("2024-03-15 14:30:00.25", AFTERNOON + timedelta(seconds=0.25)),
        ("2024-03-15T14:30:00Z", AFTERNOON.replace(tzinfo=UTC)),
        ("2024-03-15T20:00:00+05:30", AFTERNOON.replace(tzinfo=UTC)),
        ("Fri, 15 Mar 2024 09:30:00 -0500", AFTERNOON.replace(tzinfo=UTC)),
        ("1969-12-31 23:59:59.5", datetime(1969, 12, 31, 23, 59, 59, 500000)),
        ("25:10", "25:10:00"),
    ],
)
def test_times_come_back_as_meant(times, written, meant):
    (time,) = times(written)
    assert (time, type(time)) == (meant, type(meant))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (["01/02/2024", "02/02/2024"], "line 2: .*day_first or month_first"),
        (["13/02/24"], "year may come first.*time_format"),
        (["13/02/2024", "02/13/2024"], "line 3: .*no date"),
        (["2024-02-28", "2024-02-30"], "line 3: .*no date"),
        (["2024-02-28 10:00Z", "2024-02-28 11:00"], "line 3: .*time zone"),
        (["2024-02-28 10:00", "11:00"], "line 3: .*a date"),
        (["2024-02-28 25:00"], "line 2: .*end of the day"),
        (["20240229", "20240301"], "time_format to %Y%m%d"),
        (["10", "1,500"], "line 3: .*decimal_comma"),
        (["10", "1.500"], "line 3: .*decimal_comma"),
        (["1,5", "2.5"], "line 3: .*decimal comma"),
        (["1", "nan"], "line 3: .*not a number"),
        (["1", str(2**63)], "line 3: .*64 bits"),
        (["1", "1e999"], "line 3: .*64 bits"),
        (["1", "1e-30"], "line 3: .*dataset.decimals"),
        (["0.30000000000000004", "1000"], "line 3: .*dataset.decimals"),
        ([str(-(2**62) - 9), str(2**62)], "64 bits"),
        (["2999-01-01 00:00:00.000000001"], "line 2: .*64 bits"),
    ],
)
def test_a_doubtful_time_is_refused(times, values, message):
    with pytest.raises(RrxError, match=message):
        times(*values)


def test_keys_settle_times(times):
    assert times("01/02/2024", time_format="day_first") == [date(2024, 2, 1)]
    assert times("01/02/24", time_format="month_first") == [date(2024, 1, 2)]
    assert times("20240301", time_format="%Y%m%d") == [date(2024, 3, 1)]
    assert times("20240301", time_format="decimal_point") == [20240301]
    assert times("1,500", time_format="decimal_comma") == [1.5]
    assert times("1,500", time_format="decimal_point") == [1500]
    assert times("0.30000000000000004", "1000.0006", decimals=3) == [0.3, 1000.001]


@pytest.mark.slow
@given(st.lists(st.integers(-(10**18), 10**18), min_size=1, max_size=4), st.integers(0, 18))
def test_decimals_are_exact(ticks, places):
    meant = [Decimal(tick).scaleb(-places) for tick in ticks]
    columns = {"u": range(len(ticks)), "v": range(len(ticks)), "t": list(map(str, meant))}
    graph = rrx.read_graph(columns, time_format="decimal_point")
    assert [Decimal(str(time)) for *_, time in edges_of(graph)] == meant


def test_nanoseconds_and_zones_are_kept(read):
    graph = read("u,v,t\n1,2,2024-03-15T14:30:00.000000007+02:00\n")
    restored = graph.clock.restore(graph.times)
    assert restored.dt.to_string("%H:%M%.9f%z")[0] == "14:30.000000007+0200"
    assert graph.clock.instant("t", "2024-03-15T14:30:00.000000007") == graph.times[0]


def test_a_date_joins_its_time(read):
    assert edges_of(read("u,v,Date,Time\n1,2,2024-03-15,14:30\n")) == [(1, 2, AFTERNOON)]
    assert edges_of(read("1 2 2024-03-15 14:30:00\n")) == [(1, 2, AFTERNOON)]


def reached(graph, **keys):
    return rrx.solve(graph, "reach", source=1, **keys).frame["vertex"].to_list()


def test_limits_finer_than_the_times_are_exact(read):
    chain = "u,v,t\n1,2,0.1\n2,3,0.4\n"
    assert reached(read(chain), delta=0.3) == [2, 3]
    assert reached(read(chain), delta=0.299) == [2]
    assert reached(read(chain, "vertex,min_wait\n2,0.3\n")) == [2, 3]
    assert reached(read(chain, "vertex,min_wait\n2,0.301\n")) == [2]
    dated = read("u,v,t\n1,2,2024-03-15 10:00\n2,3,2024-03-15 10:15\n")
    assert [len(reached(dated, delta=d)) for d in ("15m", "899.9s", "0:15", "2 days")] == [
        2,
        1,
        2,
        2,
    ]
    with pytest.raises(RrxError, match="needs a unit"):
        reached(dated, delta=15)


def test_travel_times_may_be_finer_than_departures(read):
    def arrival(content, **keys):
        return rrx.solve(read(content, **keys), "reach", source=1).frame["arrival"][0]

    assert arrival("u,v,t,d\n1,2,3,0.25\n", duration="d") == 3.25
    assert arrival("u,v,t,d\n1,2,3,4.5\n", arrival="d") == 4.5
    for length, keys in (("14.5h", {}), ("14:30:00", {}), ("870", {"unit": "m"})):
        assert arrival(f"u,v,t,d\n1,2,2024-03-15,{length}\n", duration="d", **keys) == AFTERNOON
    for row, keys, message in (
        ("2024-03-15,870", {"duration": "d"}, "dataset.unit"),
        ("3,-1", {"duration": "d"}, "negative"),
        ("3,2", {"arrival": "d"}, "before"),
        ("3,2024-03-15", {"arrival": "d"}, "not written as"),
    ):
        with pytest.raises(RrxError, match=f"line 2: .*{message}"):
            read(f"u,v,t,d\n1,2,{row}\n", **keys)


def test_intervals_become_points(read):
    table = "u,v,start,end,delay\n1,2,1,3,2\n2,3,5,5,1\n"
    graph = read(table, until="end", duration="delay")
    assert edges_of(graph) == [(1, 2, 1), (1, 2, 2), (1, 2, 3), (2, 3, 5)]
    path = rrx.solve(graph, "path", source=1, target=3, delta=0).frame
    assert path.select(pl.col("time", "arrival")).rows() == [(3, 5), (5, 6)]
    assert [time for *_, time in edges_of(read(table, until="end", step=0.8))] == [1, 1.8, 2.6, 5]
    days = "u,v,start,end\n1,2,2024-03-15,2024-03-16\n"
    assert edges_of(read(days, until="end", step="14.5h"))[1] == (1, 2, AFTERNOON)
    with pytest.raises(RrxError, match=r"dataset\.step"):
        read(days, until="end")
    with pytest.raises(RrxError, match=r"line 2: .*before"):
        read("u,v,start,end\n1,2,3,2\n", until="end")


@pytest.mark.parametrize("offset", ["+05:30", "-03:30", "+02:00"])
@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
def test_a_date_with_no_offset_is_at_the_datas(read, tmp_path, offset, suffix):
    text = f"u,v,t\n1,2,2024-03-01T09:30{offset}\n"
    rrx.write_graph(read(text), tmp_path / f"again{suffix}")
    for graph in (read(text), read(text, bin="1m"), rrx.read_graph(tmp_path / f"again{suffix}")):
        assert graph.clock.instant("start", "2024-03-01T09:30") == graph.times[0]
    graph = read("u,v,t\n1,2,60\n", unit="s", origin=f"2024-03-01T09:00{offset}")
    assert [graph.clock.instant("start", time) for time in ("2024-03-01T09:01", "09:01")] == [
        60,
        60,
    ]


@pytest.mark.parametrize(
    ("second", "start"),
    [("04-02T09:00+02:00", "03-20T09:00"), ("03-01T09:00-05:00", "03-01T09:00")],
)
def test_a_date_whose_offset_the_data_leaves_open_needs_one(read, second, start):
    clock = read(f"u,v,t\n1,2,2024-03-01T09:30+01:00\n2,3,2024-{second}\n").clock
    with pytest.raises(RrxError, match=f"start needs a time zone, as in 2024-{start}:00.01:00"):
        clock.instant("start", f"2024-{start}")
