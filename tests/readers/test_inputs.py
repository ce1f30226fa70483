"""Small files of kinds that people really have, each with its right result."""

from pathlib import Path

import pytest
from tables import edges_of

import rrx
from rrx import RrxError
from rrx.errors import QueryWarning

INPUTS = Path(__file__).parents[1] / "fixtures" / "inputs"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "keys", "query", "reached"),
    [
        ("na_text_labels.csv", {"missing": "skip"}, {"source": "a1f"}, ["b2e"]),
        ("date_ignored.csv", {}, {"source": "A"}, ["B", "C"]),
        ("clock_ignored.csv", {}, {"source": "A"}, ["B"]),
        ("coarse_time_wins.tsv", {}, {"source": "A"}, ["B"]),
        ("gephi_undirected.csv", {}, {"source": 0}, [1, 2, 3]),
        ("out.konect_dynamic", {"removals": "skip"}, {"source": 1, "delta": 10}, [2]),
        ("head_tail.csv", {"source_column": "head"}, {"source": 10}, [20, 30, 40]),
        ("head_tail.csv", {"source_column": "tail"}, {"source": 20}, [10]),
        ("formula_label.csv", {}, {"source": "s"}, ["=1+1", "b"]),
        ("r_write_table.txt", {}, {"source": 11}, [22, 33, 44]),
        ("open_interval.csv", {"until": "terminus"}, {"source": 1, "delta": 0}, [2, 3]),
        ("arrival_clock.csv", {"arrival": "arrival"}, {"source": "A", "delta": "110m"}, ["B", "C"]),
        ("arrival_clock.csv", {"arrival": "arrival"}, {"source": "A", "delta": "109m"}, ["B"]),
        ("summer_row.csv", {}, {"source": "a", "start": "2024-03-01T09:00"}, ["b", "c", "d"]),
        ("summer_row.csv", {}, {"source": "a", "start": "2024-04-02T09:00"}, ["d"]),
        ("spells_half_open.csv", {"until": "terminus"}, {"source": 1}, [2, 4]),
        ("binary_ids.parquet", {}, {"source": "a"}, ["b", "c", "d"]),
        ("fixed_offset.parquet", {}, {"source": "a"}, ["b", "c", "d"]),
        ("parquet_parts", {}, {"source": "a"}, ["b", "c"]),
        (
            "head_tail_undirected.csv",
            {"until": "stop", "directed": False},
            {"source": 5},
            [1, 2, 6],
        ),
    ],
)
def test_who_is_reached(file, keys, query, reached):
    answer = rrx.solve(rrx.read_graph(INPUTS / file, **keys), "reach", **query)
    assert sorted(answer.frame["vertex"]) == reached


@pytest.mark.parametrize(
    ("file", "keys", "n", "m"),
    [
        ("size_line.mtx", {}, 4, 3),
        ("sociopatterns_shifted.tsv", {}, 8, 28),
        ("jodie.csv", {}, 2, 3),
        ("two_column_label.csv", {"source_column": ["h1", "m1"], "target_column": [3, 4]}, 4, 2),
        ("id_and_vertex_edges.csv", {"vertices": INPUTS / "id_and_vertex.csv"}, 3, 2),
        ("jodie.csv", {"bipartite": True}, 4, 3),
        ("count_line.txt", {"time_column": 3, "duration": 4}, 4, 3),
        ("count_line.txt", {"time_column": 3, "duration": 4, "header": True}, 4, 3),
    ],
)
def test_sizes(file, keys, n, m):
    graph = rrx.read_graph(INPUTS / file, **keys)
    assert (graph.n, graph.m) == (n, m)


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("na_text_labels.csv", r"line 2: column 'from' has 'NA'.*dataset\.missing"),
        ("out.konect_dynamic", r"line 4: .*removes an edge"),
        ("head_tail.csv", r"dataset\.source_column"),
        ("two_column_label.csv", r"dataset\.source_column"),
        ("two_columns.csv", "'src', 'dst', but a time column is missing"),
    ],
)
def test_refusals(file, cause):
    with pytest.raises(RrxError, match=cause):
        rrx.read_graph(INPUTS / file)


def test_users_and_items_are_offered_two_sides():
    graph = rrx.read_graph(INPUTS / "jodie.csv")
    assert edges_of(graph) == [(0, 0, 0), (1, 0, 77), (1, 1, 36)]
    assert any("dataset.bipartite" in note for note in graph.notes)


@pytest.mark.parametrize(
    ("label", "key", "value"),
    [
        *((mark, "missing", "keep") for mark in ("unknown", "Missing", "(null)", "--")),
        ("1.23457E+11", "numeric_labels", False),
    ],
)
def test_a_label_that_may_stand_for_several_links_nothing(read, tmp_path, label, key, value):
    text = f"from,to,time\na,{label},1\n{label},c,2\n"
    with pytest.raises(RrxError, match=f"line 2.*dataset.{key}="):
        read(text)
    rrx.write_graph(read(text, **{key: value}), tmp_path / "again.csv")
    assert label in rrx.read_graph(tmp_path / "again.csv").labels


@pytest.mark.parametrize(
    ("file", "ends"),
    [
        ("prefixed_ends.csv", [("0xaa", "0xbb"), ("0xbb", "0xcc")]),
        ("actor_recipient.csv", [("ada", "bim"), ("bim", "col")]),
        ("start_minute.csv", [(1, 2), (2, 3)]),
    ],
)
def test_a_word_within_a_name_tells_the_column(file, ends):
    assert [edge[:2] for edge in edges_of(rrx.read_graph(INPUTS / file))] == ends


def test_gephis_intervals_are_named():
    with pytest.raises(RrxError, match=r"line 2: .*Gephi writes intervals"):
        rrx.read_graph(INPUTS / "timeset.csv", time_column="timeset")


def test_a_spell_leaves_its_end_out_under_networkdynamics_names_alone(read):
    def times(header, **keys):
        graph = read(f"tail,head,{header}\n1,2,4,6\n2,3,7,7\n3,4,8,Inf\n1,4,9,9\n", until=4, **keys)
        return graph.times.tolist()

    assert times("onset,terminus") == times("start,end", until_included=False) == [4, 5, 7, 8, 9, 9]
    closed = [4, 5, 6, 7, 8, 9, 9]
    assert times("start,end") == times("onset,terminus", until_included=True) == closed


def test_the_end_of_a_spell_is_offered_to_until():
    notes = rrx.read_graph(INPUTS / "spells_half_open.csv").notes
    assert "if an edge lasts until column 'terminus', set dataset.until to it" in notes


def test_a_bare_date_as_the_end_warns_of_the_day_that_it_drops(recwarn):
    with pytest.warns(QueryWarning, match="means 00:00.*dataset.end=2024-03-02T23:59:59"):
        graph = rrx.read_graph(INPUTS / "end_date.csv", end="2024-03-02")
    assert (graph.m, "means 00:00" in graph.notes[-1]) == (1, True)
    assert rrx.read_graph(INPUTS / "end_date.csv", end="2024-03-02T23:59:59").m == 2
    assert rrx.read_graph(INPUTS / "id_and_vertex_edges.csv", end="2024-01-02").m == 1
    assert not recwarn
