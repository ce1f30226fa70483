"""Further columns stay with their edges, from the file to the answer and back to a file."""

import json
from datetime import date, datetime

import polars as pl
import pytest

import rrx
from rrx.errors import RrxError
from rrx.readers import cache

RATINGS = "from,to,when,rating,kind\nb,c,5,-2,call\na,b,1,3,sms\nc,d,9,NA,call\n"


def test_attributes_follow_their_edges_into_the_order_of_time(read):
    assert read(RATINGS, attributes="all").edges.rows() == [
        ("a", "b", 1, 3, "sms"),
        ("b", "c", 5, -2, "call"),
        ("c", "d", 9, None, "call"),
    ]
    assert read(RATINGS).edges.columns == ["source", "target", "time"]
    for kept in ("kind", ["Kind"], [5]):
        assert read(RATINGS, attributes=kept).edges.columns[3:] == ["kind"]


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1", ""], [1, None]),
        (["1.5", "2"], [1.5, 2.0]),
        (["1,5", "2"], [1.5, 2.0]),
        (["1,500", "2"], ["1,500", "2"]),
        (["007", "8"], ["007", "8"]),
        (["1" * 25, "8"], ["1" * 25, "8"]),
        (["TRUE", "false"], [True, False]),
        (["2024-03-01", "NA"], [date(2024, 3, 1), None]),
        (["2024-03-01 09:30", ""], [datetime(2024, 3, 1, 9, 30), None]),
        (["−1", "2"], [-1, 2]),
        (["1.200", "2"], ["1.200", "2"]),
        (["17.03.2024", "1.3.2024"], [date(2024, 3, 17), date(2024, 3, 1)]),
        (["01/02/2024", "01/03/2024"], ["01/02/2024", "01/03/2024"]),
        (["NA", "EU"], ["NA", "EU"]),
    ],
)
def test_an_attribute_has_the_type_of_its_values(read, texts, values):
    text = f"u;v;t;x\na;b;1;{texts[0]}\nb;c;2;{texts[1]}\n"
    found = read(text, time_column="t", attributes="x").edges["x"].to_list()
    assert [(each, type(each)) for each in found] == [(each, type(each)) for each in values]


def test_attributes_stay_aligned_through_dropped_rows_intervals_and_directions(read):
    text = "u,v,t,end,way,x\nNA,b,0,0,->,10\nc,d,4,5,<->,11\na,b,1,2,<-,12\n"
    keys = {"until": "end", "direction_column": "way", "missing": "skip", "attributes": "all"}
    assert sorted(read(text, **keys).edges.rows()) == [
        (tail, head, time, x)
        for tail, head, times, x in (
            ("b", "a", (1, 2), 12),
            ("c", "d", (4, 5), 11),
            ("d", "c", (4, 5), 11),
        )
        for time in times
    ]


def test_attributes_stay_aligned_through_the_options(read):
    text = "u,v,t,x\nc,d,35,3\na,b,12,1\na,b,13,2\nd,e,47,4\ne,f,2,0\n"
    graph = read(text, attributes="x", start=10, bin=10, rank=True, distinct=True)
    assert graph.edges.rows() == [("a", "b", 1, 1), ("c", "d", 2, 3), ("d", "e", 3, 4)]
    planted = read(text, attributes="x", colors=3, plant=2).edges
    assert planted.drop_nulls().equals(read(text, attributes="x").edges)
    assert planted["x"].null_count() == 4


def test_the_cache_keeps_attributes_and_serves_other_conditions(read, monkeypatch):
    monkeypatch.setattr(cache, "LEAST_FILE_BYTES", 0)
    read(RATINGS, attributes="kind", where="rating > 0")
    graph = read(RATINGS, attributes="kind", where="rating < 0")
    assert "taken from the cache" in graph.notes
    assert graph.edges.rows() == [("b", "c", 5, "call")]
    assert read(RATINGS, where="\"from\" = 'c'").edges.rows() == [("c", "d", 9)]
    assert read(RATINGS, where="\"from\" = 'a'").edges.rows() == [("a", "b", 1)]


def test_paths_chains_and_networks_have_the_attributes(read):
    graph = read(RATINGS, attributes="all", directed=False)
    assert rrx.path(graph, "a", "c").frame.select("rating", "kind").rows() == [
        (3, "sms"),
        (-2, "call"),
    ]
    answer = rrx.reach(graph, "c")
    assert answer.chains.select("vertex", "rating").rows() == [("b", -2), ("d", None)]
    pytest.importorskip("networkx")
    assert answer.to_networkx()["c"]["b"][0]["rating"] == -2


def test_a_name_that_answers_use_gets_a_prefix(read):
    graph = read("u,v,t,vertex,edge_vertex\na,b,1,7,8\n", attributes="all", time_column="t")
    assert "the attribute vertex is called edge_edge_vertex" in graph.notes
    chain = rrx.reach(graph, "a").chains.row(0, named=True)
    assert (chain["vertex"], chain["edge_edge_vertex"], chain["edge_vertex"]) == ("b", 7, 8)


def test_a_format_without_a_header_has_plain_names(read):
    text = "1 2 -1 100\n2 3 1 200\n"
    for format, name in (("snap", "rating"), ("konect", "weight")):
        graph = read(text, format=format, attributes="all", where=f"{name} > 0")
        assert graph.edges.to_dicts() == [{"source": 2, "target": 3, "time": 200, name: 1}]
    with pytest.raises(RrxError, match="column_2, rating, column_4"):
        read(text, format="snap", attributes="score")


def test_an_unknown_attribute_is_refused(read):
    with pytest.raises(RrxError, match=r"attributes=ratin does not name.*'rating'"):
        read(RATINGS, attributes=["ratin"])
    with pytest.raises(RrxError, match="a generator has none"):
        rrx.generate("regular", attributes="all")


@pytest.mark.parametrize("name", ["graph.csv", "graph.parquet"])
def test_attributes_survive_writing(tmp_path, name):
    columns = {"u": [1, 2], "v": [2, 3], "t": [1, 2], "delay": [1, 0], "duration": [7, None]}
    columns |= {"zip": ["123", "456"], "=note": ["=1+1", "'a, b"], "sure": [True, False]}
    columns |= {"share": [1.0, 0.1], "date": [date(2024, 3, 1)] * 2, "action": ["add", "remove"]}
    keys = {"time_column": "t", "duration": "delay", "removals": "keep"}
    graph = rrx.read_graph(pl.DataFrame(columns), **keys, attributes=list(columns)[4:])
    assert graph.edges.row(0)[4:] == tuple(each[0] for each in list(columns.values())[4:])
    rrx.write_graph(graph, tmp_path / name)
    again = rrx.read_graph(tmp_path / name).edges
    assert (again.schema, again.rows()) == (graph.edges.schema, graph.edges.rows())
    assert rrx.read_graph(tmp_path / name, attributes=[]).attributes is None


def test_only_a_file_with_attributes_has_the_second_version(read, tmp_path):
    for attributes, version in ((None, 1), ("all", 2)):
        rrx.write_graph(read(RATINGS, attributes=attributes), tmp_path / "graph.parquet")
        manifest = json.loads(pl.read_parquet_metadata(tmp_path / "graph.parquet")["rrx"])
        assert (manifest["version"], "attributes" in manifest) == (version, version == 2)
