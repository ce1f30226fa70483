"""Small files of kinds that people really have, each with its right result."""

from pathlib import Path

import pytest
from tables import edges_of

import rrx
from rrx import RrxError

INPUTS = Path(__file__).parents[1] / "fixtures" / "inputs"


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
    text = f"source,target,time\na,{label},1\n{label},c,2\n"
    with pytest.raises(RrxError, match=f"line 2.*dataset.{key}="):
        read(text)
    rrx.write_graph(read(text, **{key: value}), tmp_path / "again.csv")
    assert label in rrx.read_graph(tmp_path / "again.csv").labels
