"""The options `where` and `min_contact`."""

from datetime import datetime

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rrx
from rrx.errors import QueryWarning, RrxError
from rrx.runner.configs.overrides import parse

EDGES = {"u": ["a", "b", "c"], "v": ["b", "c", "a"], "t": [10, 25, 40], "rating": [1, -1, None]}
ROLES = {"vertex": ["a", "b", "b"], "color": ["nurse", "patient", "doctor"]}


def pairs(graph):
    return [source + target for source, target in graph.edges.select("source", "target").rows()]


def test_a_condition_needs_no_attribute_and_comes_before_ranks():
    graph = rrx.read_graph(EDGES, where="rating < 0 or t > 30", rank=True)
    assert graph.edges.rows() == [("b", "c", 1), ("c", "a", 2)]
    assert (graph.n, graph.attributes) == (3, None)


@pytest.mark.parametrize(
    ("condition", "kept", "directed"),
    [
        ("rating > 0", ["ab"], False),
        ("rating is null", ["ca"], False),
        ("source_color = 'nurse'", ["ab", "ac"], True),
        ("source_color = 'doctor' and target_color is null", ["bc"], True),
        ("source_color = 'patient' or target_color = 'patient'", ["ab", "bc"], False),
        ("u = 'b'", ["ba", "bc"], True),
        (pl.col("target") == "b", ["ab", "cb"], True),
    ],
)
def test_each_direction_is_tested(condition, kept, directed):
    graph = rrx.read_graph(EDGES, vertices=ROLES, directed=False, where=condition)
    assert (pairs(graph), graph.directed) == (kept, directed)


def test_filter_takes_text_or_an_expression():
    graph = rrx.read_graph(EDGES, attributes="all", directed=False)
    for condition in (
        "rating < 0 AND source = 'c'",
        (pl.col("rating") < 0) & (pl.col("source") == "c"),
    ):
        assert graph.filter(condition).edges.rows() == [("c", "b", 25, -1)]


def test_dates_are_compared_as_dates():
    edges = {"u": [1, 2], "v": [2, 3], "day": ["31.01.2024 09:00", "13.02.2024 09:00"]}
    graph = rrx.read_graph(edges, where="day > '2024-02-01'")
    assert graph.edges["time"].to_list() == [datetime(2024, 2, 13, 9)]
    with pytest.raises(RrxError, match="time with a number, but it holds dates"):
        graph.filter("time > 5")


def test_a_condition_sees_the_colours_that_are_drawn():
    graph = rrx.generate("regular", n=20, degree=4, colors=3, where="source_color = 2")
    assert graph.m
    assert graph.colors.having(1)[graph.tails].all()


def test_keeping_nothing_is_a_warning():
    with pytest.warns(QueryWarning, match="keeps 0 of 3 arcs"):
        graph = rrx.read_graph(
            EDGES, where="rating > 5", attributes="all", min_contact=1, shuffle="gaps"
        )
    assert rrx.reach(graph, "a").frame.is_empty()


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("ratin > 0", "names 'ratin'.*'rating'"),
        ("u = a", "single quotes"),
        ("1 = 1", "names no column"),
        ("rating >", "does not parse"),
        ("", "does not parse"),
        ("rating > 0) or (t > 0", "brackets"),
        ("rating > 0; drop table x", "does not parse at ;"),
        ("rating + 1", "true or false"),
        ("u > 1", "holds text, such as 'a'"),
        ("u > 0.5", "holds text"),
        ("v = 'b' and u = 1", "compares u with a number"),
        ("nonsense(u)", "does not parse"),
        ("source_color = 'a'", "needs colours"),
        pytest.param("t" + "+1" * 9000 + " > 0", "too long", id="long"),
        (True, "is text"),
    ],
)
def test_a_bad_condition_gets_a_short_error(condition, message):
    with pytest.raises(RrxError, match=message) as caught:
        rrx.read_graph(EDGES, where=condition)
    assert len(str(caught.value)) < 250


@pytest.mark.parametrize(
    "condition",
    [
        "t in (select t from read_csv('{}'))",
        "t in (from read_csv('{}'))",
        "exists (SeLeCt 1 from \"read_csv\"('{}')) and t > 0",
        "t in (/**/from read_csv('{}'))",
        "u = E'\\'' or t in (select t from read_csv('{}')) or u = E'\\''",
        "u = $$'$$ or t in (select t from read_csv('{}')) or u = $$'$$",
        "t > 0) from read_csv('{}') where (t > 0",
    ],
)
def test_a_condition_reads_no_file(tmp_path, monkeypatch, condition):
    (file := tmp_path / "other.csv").write_text("t\n10\n")
    monkeypatch.setattr(pl, "sql_expr", lambda text: pytest.fail(f"polars was given {text}"))
    with pytest.raises(RrxError, match=r"no subquery|does not parse"):
        rrx.read_graph(EDGES, where=condition.format(file))


def test_quoted_text_may_hold_anything():
    assert rrx.read_graph(EDGES, where="u <> '(select; -- it''s'").m == 3
    assert rrx.read_graph(EDGES, where="u <> '1' and length(v) = 1 and t in (10, 2.5e1)").m == 2


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("rating > 0", ["rating > 0"]),
        ("'rating > 0'", ["rating > 0"]),
        ("kind='a,b' and x in (1, 2)", ["kind='a,b' and x in (1, 2)"]),
        ("\"a b\" = 'c'", ["\"a b\" = 'c'"]),
        ("x>0,x in (1,2),null", ["x>0", "x in (1,2)", None]),
        ("[x > 0, x > 1]", ["x > 0", "x > 1"]),
    ],
)
def test_the_command_line_takes_a_condition_as_typed(text, values):
    assert parse(f"dataset.where={text}", sweeps=True).values == values


RECORDS = st.lists(st.tuples(st.integers(1, 3), st.integers(1, 3), st.integers(0, 8)), min_size=1)


@pytest.mark.filterwarnings("ignore:min_contact")
@given(RECORDS, st.booleans(), st.integers(0, 90))
def test_min_contact_keeps_the_records_of_long_runs(records, directed, least):
    def is_kept(u, v, step):
        steps = {
            t for a, b, t in records if (a, b) == (u, v) or (not directed and (b, a) == (u, v))
        }
        runs = (range(first, last + 1) for first in steps for last in steps)
        return any(step in run and steps.issuperset(run) and 20 * len(run) >= least for run in runs)

    rows = [(u, v, 20 * step) for u, v, step in records]
    graph = rrx.read_graph(rows, directed=directed, min_contact=least, record_length=20)
    assert sorted(graph.edges.rows()) == sorted(
        (u, v, 20 * t) for u, v, t in records if is_kept(u, v, t)
    )


def test_a_record_lasts_as_the_format_says_or_one_step_of_the_times():
    rows = [(0, 1, 2), (40, 1, 2), (80, 1, 2), (160, 1, 2)]
    with pytest.warns(QueryWarning, match="record_length of 20"):
        assert not rrx.read_graph(rows, format="sociopatterns", min_contact="40s").m
    keys = {"source_column": 2, "target_column": 3, "time_column": 1, "min_contact": 120}
    assert rrx.read_graph(rows, **keys).times.tolist() == [0, 40, 80]
    assert rrx.read_graph(rows, **keys, start=80).times.tolist() == [80]


@pytest.mark.slow
def test_contacts_of_five_minutes_on_the_ward(data_dir):
    keys = {"data_dir": data_dir, "origin": "2010-12-06 13:00"}
    graphs = (rrx.load("hospital", **keys, min_contact=least) for least in (None, "5m"))
    case = {"start": "2010-12-07 10:00", "infectious": "2d"}
    assert [len(rrx.reach(graph, 1365, **case).frame) for graph in graphs] == [71, 11]


@pytest.mark.slow
def test_the_bitcoin_ratings_have_their_name(data_dir):
    graph = rrx.load("bitcoin_alpha", data_dir=data_dir, attributes=["rating"], where="rating > 0")
    assert (len(graph.edges), graph.edges["rating"].min()) == (22650, 1)
