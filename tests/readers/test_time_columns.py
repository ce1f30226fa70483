"""A time in several columns."""

from datetime import date, datetime, time, timedelta

import polars as pl
import pytest
from tables import edges_of

import rrx
from rrx import RrxError

LATE, EARLY = datetime(2024, 3, 1, 23), datetime(2024, 3, 13, 1)


def table(header, first, second):
    return f"{header}\nA,B,{first}\nB,C,{second}\n".lstrip()


def times_of(graph):
    return [time for *_, time in edges_of(graph)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("from,to,Departure Date,Departure Time", "2024-03-01,23:00", "2024-03-13,01:00"),
        ("from,to,date,start_time,end_time", "2024-03-01,23:00,23:10", "2024-03-13,01:00,01:10"),
        ("from,to,end,date,start", "23:10,2024-03-01,23:00", "01:10,2024-03-13,01:00"),
        ("von,nach,Uhrzeit,Datum", "23:00,01.03.2024", "1:00,13.03.2024"),
        ("kuka,kenet,pvm,klo", "1.3.2024,23:00", "13.3.2024,01:00"),
        ("", "2024-03-01,23:00", "2024-03-13,01:00"),
        ("u,v,day,time", "3/1/2024,11:00 PM", "3/13/2024,1:00 AM"),
        ("u,v,date,time,x", "3/1/2024,11:00,PM", "3/13/2024,1:00,AM"),
        ("u,v,date,time", "20240301,23:00", "20240313,01:00"),
        ("u,v,date,time", "2024-03-01 00:00:00,23:00", "2024-03-13 00:00:00,01:00"),
        ("u,v,date,time,duration", "2024-03-01,23:00,00:10", "2024-03-13,01:00,00:05"),
        ("u,v,date,hour", "2024-03-01,23", "2024-03-13,1"),
        ("u,v,date,heure", "2024-03-01,23h00", "2024-03-13,1h00"),
        ("u,v,date,x", "2024-03-01,11 PM", "2024-03-13,1 am"),
        ("u,v,travel_date,time", "2024-03-01,23:00", "2024-03-13,01:00"),
        ("u,v,arrival_date,arrival_time", "2024-03-01,23:00", "2024-03-13,01:00"),
        ("u,v,fecha,hora,minuto", "2024-03-01,23,00", "2024-03-13,01,00"),
        ("u,v,year,month,day,hour,minute,second", "2024,3,1,23,0,0", "2024,3,13,1,0,0"),
        ("u,v,Tag,Monat,Jahr,Zeit", "1,3,2024,23:00", "13,3,2024,01:00"),
        ("u,v,year,month,day,time", "2024,Mar,1,23:00", "2024,Mar,13,01:00"),
        ("u,v,ev,ho,nap,ido", "2024,3,1,23:00", "2024,3,13,01:00"),
        ("u,v,p,q,r,ido", "3,1,2024,23:00", "3,13,2024,01:00"),
        ("u,v,date,timestamp", "2024-03-01,2024-03-01 23:00", "2024-03-13,2024-03-13 01:00"),
        ("u,v,date,exact", "2024-03-01,2024-03-01 23:00", "2024-03-13,2024-03-13 01:00"),
        ("u,v,time,hour,weekday", "2024-03-01 23:00,23,Fri", "2024-03-13 01:00,1,Wed"),
        (
            "u,v,arr_date,arr_time,dep_date,dep_time",
            "2024-03-02,00:10,2024-03-01,23:00",
            "2024-03-13,02:00,2024-03-13,01:00",
        ),
    ],
)
def test_components_are_joined(read, header, first, second):
    assert edges_of(read(table(header, first, second))) == [("A", "B", LATE), ("B", "C", EARLY)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "first", "second", "times"),
    [
        ("u,v,year,month,day", "2023,12,31", "2024,1,1", [date(2023, 12, 31), date(2024, 1, 1)]),
        ("", "2023,12,31", "2024,1,1", [date(2023, 12, 31), date(2024, 1, 1)]),
        ("u,v,year,month", "2023,12", "2024,1", [date(2023, 12, 1), date(2024, 1, 1)]),
        ("u,v,year,x", "2024,March", "2024,Jan", [date(2024, 3, 1), date(2024, 1, 1)]),
        ("u,v,day,time", "1,23:00", "2,01:00", ["47:00:00", "49:00:00"]),
        ("u,v,day,hour", "0,23", "1,1", ["23:00:00", "25:00:00"]),
        ("u,v,hour,minute", "9,30", "9,10", ["09:30:00", "09:10:00"]),
        (
            "u,v,t,DateTime",
            "1600000040,13/09/2020 12:27",
            "1600000020,13/09/2020 12:27",
            [1600000040, 1600000020],
        ),
        (
            "u,v,x,date",
            "1600000040000,2020-09-13",
            "1600000020000,2020-09-13",
            [1600000040000, 1600000020000],
        ),
        (
            "u,v,timestamp,date",
            "1600000040,2020-09-13",
            "1600090000,2020-09-14",
            [1600000040, 1600090000],
        ),
        (
            "u,v,t,DateTime",
            "1599134840,03/09/2020 12:07",
            "1599134830,03/09/2020 12:07",
            [1599134840, 1599134830],
        ),
        ("u,v,date,travel_time", "2024-03-01,23", "2024-03-01,1", [date(2024, 3, 1)] * 2),
        ("u,v,time,trip", "08:00,1", "07:00,2", ["08:00:00", "07:00:00"]),
        ("u,v,time,day", "90000,2", "50,1", [90000, 50]),
        ("u,v,date,weight", "2024-03-01,23", "2024-03-01,1", [date(2024, 3, 1)] * 2),
        ("u,v,date,n_pigs", "2024-03-01,23", "2024-03-01,1", [date(2024, 3, 1)] * 2),
        ("u,v,date,pigs", "2024-03-01,230", "2024-03-01,1", [date(2024, 3, 1)] * 2),
        ("u,v,date,eartag", "2024-03-01,987654321", "2024-03-01,876543210", [date(2024, 3, 1)] * 2),
        (
            "u,v,date,reported",
            "2024-03-01,2024-04-02",
            "2024-03-01,2024-04-01",
            [date(2024, 3, 1)] * 2,
        ),
        ("u,v,start,end", "08:00,08:10", "08:00,08:05", ["08:00:00"] * 2),
        (
            "u,v,start,end",
            "2024-03-01 23:00,2024-03-01 23:10",
            "2024-03-01 23:00,2024-03-01 23:05",
            [LATE] * 2,
        ),
        ("u,v,time,birth_year", "1,1990", "2,1980", [1, 2]),
    ],
)
def test_the_finest_time_is_taken_and_other_columns_do_no_harm(read, header, first, second, times):
    assert times_of(read(table(header, first, second))) == times


def test_an_offset_in_its_own_column_counts(read):
    graph = read(table("u,v,date,time,tz", "2024-03-01,09:00,-05:00", "2024-03-01,10:00,+01:00"))
    assert [moment.hour for moment in times_of(graph)] == [14, 9]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("u,v,date,ura", "2024-03-01,23", "2024-03-01,1"),
        ("", "2024-03-01,23", "2024-03-01,1"),
        ("u,v,date,time", "2024-03-01,2300", "2024-03-02,100"),
        ("u,v,date,klo", "2024-03-01,2300", "2024-03-01,0100"),
        ("u,v,date,minute", "2024-03-01,1380", "2024-03-01,60"),
        ("u,v,date,time_of_day", "2024-03-01,evening", "2024-03-01,morning"),
        ("u,v,date,p,q", "2024-03-01,23:00,22:00", "2024-03-01,01:00,02:00"),
        ("u,v,date,arrival_time", "2024-03-01,23:00", "2024-03-01,01:00"),
        ("u,v,date,logged", "2024-03-01,2024-04-01 23:00", "2024-03-01,2024-04-01 01:00"),
        ("u,v,time,weekday", "23:00,Mon", "01:00,Tue"),
        ("u,v,time,x", "23:00,March 1", "01:00,March 2"),
        ("u,v,time,x", "23:00,1", "01:00,2"),
        ("u,v,time,x", "01:00,45365", "23:00,45360"),
        ("u,v,date,x", "2024-03-01,23.15", "2024-03-01,01.40"),
        ("u,v,date,x", "2024-03-01,230000", "2024-03-01,010000"),
        ("u,v,date,secs", "2024-03-01,82800", "2024-03-01,3600"),
        ("u,v,date,hours", "2024-03-01,23", "2024-03-01,1"),
        ("u,v,date,seq", "2024-03-01,2", "2024-03-01,1"),
        ("u,v,year,x", "2024,3", "2024,1"),
        ("u,v,time,day", "80000,1", "50,2"),
        ("u,v,time,Datum der Fahrt", "2300,2024-03-01", "100,2024-03-02"),
        ("u,v,time,ms", "2024-03-01 23:00:05,900", "2024-03-01 23:00:05,100"),
        ("u,v,timestamp,nanos", "1600000040,900", "1600000040,100"),
        ("u,v,time,second", "23:00,50", "23:00,10"),
        ("u,v,t,DateTime", "40,13/09/2020 12:27", "20,13/09/2020 12:27"),
        ("u,v,time,exact_time", "1,1.7", "1,1.2"),
        ("u,v,time,timezone", "2024-03-01 09:00,EST", "2024-03-01 10:00,CET"),
        ("u,v,p,q,r", "1,3,2024", "2,3,2024"),
        ("u,v,month,day", "3,31", "4,1"),
        ("u,v,year,week", "2023,52", "2024,1"),
        ("u,v,year,day", "2023,365", "2024,1"),
        ("u,v,year,month,day,dep_time", "2013,1,1,517", "2013,1,2,33"),
        ("u,v,period,minute", "1,44", "2,3"),
    ],
)
def test_a_column_that_could_change_the_order_is_never_dropped(read, header, first, second):
    with pytest.raises(RrxError, match=r"dataset\.time_column"):
        read(table(header, first, second))


@pytest.mark.parametrize(
    ("first", "second", "keys"),
    [
        ("2024-03-01,23,x", "2024-03-13,1,x", {"time_column": ["p", "q"]}),
        ("23:00,x,2024-03-01", "01:00,x,2024-03-13", {"time_column": (5, "p")}),
        ("23:00,x,2024-03-01", "01:00,x,2024-03-13", {"time_column": (3, 5)}),
        ("2024-03-01,22,60", "2024-03-13,1,0", {"time_column": [3, 4, 5]}),
        ("2024-03-01,82800,x", "2024-03-13,3600,x", {"time_column": [3, 4], "unit": "s"}),
        (
            "2024-03-01,2300,x",
            "2024-03-13,100,x",
            {"time_column": [3, 4], "time_format": "%F %H%M"},
        ),
        (
            "24/01/03,23:00,x",
            "24/13/03,01:00,x",
            {"time_column": [3, 4], "time_format": "%y/%d/%m"},
        ),
        (
            "2024,61,23:00",
            "2024,73,01:00",
            {"time_column": [3, 4, 5], "time_format": "%Y %j %H:%M"},
        ),
    ],
)
def test_time_column_takes_a_list(read, first, second, keys):
    assert times_of(read(table("u,v,p,q,r", first, second), **keys)) == [LATE, EARLY]


def test_a_list_adds_fractions_and_refuses_what_makes_no_time(read):
    text = table("u,v,time,ms", "1600000040,900", "1600000040,100")
    assert times_of(read(text, time_column=["time", "ms"])) == [1600000040.9, 1600000040.1]
    with pytest.raises(RrxError, match=r"line 2: column 'q' has '2300', which is no hour"):
        read(table("u,v,p,q", "2024-03-01,2300", "2024-03-01,1"), time_column=[3, 4])
    with pytest.raises(RrxError, match="not two components"):
        read(table("u,v,p,q", "23:00,23:10", "01:00,01:10"), time_column=[3, 4])
    with pytest.raises(RrxError, match="must name a column"):
        read(text, duration=[1, 2])


def test_one_column_may_be_chosen_and_the_notes_name_the_other(read):
    graph = read(table("u,v,date,x", "2024-03-01,23:00", "2024-03-13,01:00"), time_column="date")
    assert times_of(graph) == [LATE.date(), EARLY.date()]
    assert "column 'x' may hold times too, and is left out" in graph.notes


def test_typed_components_of_a_frame_are_joined():
    ends = {"u": ["A", "B"], "v": ["B", "C"], "x": [LATE.date(), EARLY.date()]}
    for hours in ({"y": [time(23), time(1)]}, {"hour": [23.0, 1.0]}):
        assert times_of(rrx.read_graph(pl.DataFrame(ends | hours))) == [LATE, EARLY]
    frame = pl.DataFrame(ends | {"y": [timedelta(hours=23), timedelta(hours=1)]})
    assert times_of(rrx.read_graph(frame, time_column=["x", "y"])) == [LATE, EARLY]
    with pytest.raises(RrxError, match="column 'y' could change the order"):
        rrx.read_graph(frame.with_columns(x=LATE.date()))


@pytest.mark.parametrize(
    ("header", "first", "second", "keys", "minutes"),
    [
        ("u,v,date,time,x", "2024-03-01,22:00,23:10", "2024-03-02,23:50,00:10", {}, [70, 20]),
        ("u,v,date,time,x", "2024-03-01,22:00,23:10", "2024-03-02,23:50,24:10", {}, [70, 20]),
        ("u,v,time,x", "2024-03-01 22:00,22:00", "2024-03-02 23:50,00:10", {}, [0, 20]),
        (
            "u,v,time,end_date,x",
            "2024-03-01 22:00,2024-03-02,23:00",
            "2024-03-03 10:00,2024-03-03,10:05",
            {},
            [1500, 5],
        ),
        (
            "u,v,date,time,x",
            "2024-03-01,22:00,23:10",
            "2024-03-02,23:00,23:10",
            {"time_column": [3, 4], "arrival": [3, 5]},
            [70, 10],
        ),
    ],
)
def test_an_arrival_is_on_its_rows_date_or_the_next(read, header, first, second, keys, minutes):
    graph = read(table(header, first, second), **{"arrival": "x"} | keys)
    assert (graph.durations // 60).tolist() == minutes


@pytest.mark.parametrize("mark", ["Inf", "inf", "NA", "", "NULL", "Infinity"])
def test_an_open_interval_lasts_to_the_last_time(read, mark):
    graph = read(f"start,end,tail,head\n2,{mark},1,2\n3,4,2,3\n-Inf,2,3,4\n", until="end")
    assert edges_of(graph) == [(1, 2, 2), (1, 2, 3), (1, 2, 4), (2, 3, 3), (2, 3, 4), (3, 4, 2)]
    graph = read(
        f"u,v,start,end\n1,2,2024-03-01,{mark}\n2,3,2024-03-02,{mark}\n", until="end", step="1d"
    )
    assert [moment.day for moment in times_of(graph)] == [1, 2, 2]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("u,v,date,x", "2024-03-01,PM", "2024-03-01,AM"),
        ("u,v,date,x", "2024-03-01,afternoon", "2024-03-01,morning"),
        ("u,v,date,period", "2024-03-01,late", "2024-03-01,early"),
        ("u,v,date,round", "2024-03-01,2", "2024-03-01,1"),
        ("u,v,year,x", "2024,200", "2024,100"),
    ],
)
def test_a_column_that_orders_one_day_or_year_is_not_dropped(read, header, first, second):
    with pytest.raises(RrxError, match="could change the order"):
        read(table(header, first, second))
    assert read(table(header, first, second), time_column=3).m == 2
