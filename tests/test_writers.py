import gzip
from dataclasses import replace
from datetime import datetime

import polars as pl
import pytest
from tables import colors_of, edges_of, everything_in

import rrx
from rrx import RrxError
from rrx.graph import Defaults

PARIS = pl.Series([datetime(2024, 3, 1), datetime(2024, 7, 1)]).dt.replace_time_zone("Europe/Paris")
ODD = ["=1+1", "#a", "'b", 'c,"d"', "007", "-5", "source"]


def graphs():
    def of(times, **keys):
        return rrx.read_graph(
            {"u": [1, 2], "v": [2, 5], "t": times, "d": keys.pop("d", [0, 0])}, **keys
        )

    people = {"vertex": [1, 1, 9], "color": ["a", "b", None], "max_wait": [1.5, None, 0.0]}
    return {
        "plain": of([3, -1]),
        "like dates": of([20240101, 20240102], time_format="decimal_point"),
        "everything": replace(
            of([0.5, 2.0], d=[0.125, 0.0], duration="d", directed=False, vertices=people),
            defaults=Defaults((1,), 5, (2,), ("a", "b")),
        ),
        "long decimals": of(["1700000000.123456789", "1"]),
        "zoned": of(PARIS, d=["1ns", "2h"], duration="d", vertices={"id": [2], "min_wait": ["1m"]}),
        "days": of(["2024-03-01", "2024-03-02"], d=["1d", "0"], duration="d"),
        "times of day": of(["8:00", "25:00:00.5"]),
        "odd labels": rrx.read_graph((ODD, ODD[::-1], range(len(ODD)))),
    }


@pytest.mark.parametrize("suffix", [".csv", ".csv.gz", ".parquet"])
@pytest.mark.parametrize("name", graphs())
def test_a_graph_reads_back_the_same(tmp_path, name, suffix, all_graphs):
    rrx.write_graph(all_graphs[name], tmp_path / f"g{suffix}")
    assert everything_in(rrx.read_graph(tmp_path / f"g{suffix}")) == everything_in(all_graphs[name])


@pytest.fixture(scope="module")
def all_graphs():
    return graphs()


def test_csv_is_plain_where_it_can_be_and_never_a_formula(tmp_path, all_graphs):
    path = tmp_path / "g.csv"
    rrx.write_graph(all_graphs["plain"], path)
    assert path.read_text() == "source,target,time\n2,5,-1\n1,2,3\n"
    rrx.write_graph(all_graphs["odd labels"], path)
    assert "\n'=1+1," in path.read_text()


@pytest.mark.parametrize(
    "text",
    [
        "p graph 3 1\np dir 1\np tmax 4\np rtmax 2\ne 1 2 4\nr 1 1\nr 2 2\nr 3 0\n"
        "p sources 1 1\np separators 1 3\np destinations 1 2\n",
        "p motif 2 1 4 0\ne 1 2 4\nn 1 7\nn 2 3\nk 2 3 7\n",
    ],
)
def test_the_authors_format_is_written_as_it_was_read(tmp_path, text):
    (tmp_path / "in").write_text(text)
    rrx.write_graph(rrx.read_graph(tmp_path / "in"), tmp_path / "out", format="authors")
    assert (tmp_path / "out").read_text() == text


def test_the_authors_format_warns_when_it_renumbers(tmp_path):
    graph = rrx.read_graph([("b", "a", 1)], vertices=[("a", "red"), ("b", "blue")])
    with pytest.warns(UserWarning, match="numbers the"):
        rrx.write_graph(graph, tmp_path / "g.g")
    written = rrx.read_graph(tmp_path / "g.g")
    assert (edges_of(written), colors_of(written)) == ([(2, 1, 1)], [(1, 2), (2, 1)])


def test_a_refusal_leaves_the_old_file(tmp_path, all_graphs):
    path = tmp_path / "g.g"
    path.write_text("old")
    for name, message in (("everything", "travel times"), ("plain", "below 1")):
        with pytest.raises(RrxError, match=message):
            rrx.write_graph(all_graphs[name], path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
    for name, message in (("g.json", "must end in"), ("absent/g.csv", "cannot write")):
        with pytest.raises(RrxError, match=message):
            rrx.write_graph(all_graphs["plain"], tmp_path / name)


def test_any_file_name_is_written_or_refused(tmp_path, monkeypatch, all_graphs):
    monkeypatch.chdir(tmp_path)
    rrx.write_graph(all_graphs["plain"], "~old.CSV.GZ")
    assert gzip.decompress((tmp_path / "~old.CSV.GZ").read_bytes()).startswith(b"source,target")
    for path, message in ((None, "must be a path"), (".", "cannot write")):
        with pytest.raises(RrxError, match=message):
            rrx.write_graph(all_graphs["plain"], path, format="csv")
