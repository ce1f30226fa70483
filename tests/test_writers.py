import csv
import gzip
import re
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import polars as pl
import pytest
from tables import colors_of, edges_of, everything_in

import rrx
from rrx import RrxError
from rrx.graph import Defaults
from rrx.runner.command.export import write_table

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


@pytest.mark.slow(sanitized=True)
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


FORMULAS = ["=1+1", "+a", "-a", "@a", "a,=1", 'a",-b', "a\\", "-5"]


def formulas_in(path):
    """The fields that a spreadsheet would run."""
    fields = [field.strip() for row in csv.reader(path.read_text().splitlines()) for field in row]
    return [field for field in fields if re.match(r"[=+@]|-(?!\d+$)", field)]


@pytest.mark.parametrize("labels", [FORMULAS, [-7, -5, -3]])
def test_the_first_line_of_a_csv_file_holds_no_formula(tmp_path, labels):
    edges = (labels, labels[::-1], range(len(labels)))
    graph = rrx.read_graph(edges, vertices={"vertex": labels, "color": labels})
    rrx.write_graph(graph, tmp_path / "g.csv")
    assert formulas_in(tmp_path / "g.csv") == []
    assert everything_in(rrx.read_graph(tmp_path / "g.csv")) == everything_in(graph)


def test_an_answer_holds_no_formula_and_its_numbers_stay(tmp_path):
    table = pl.DataFrame({"=key": [*FORMULAS, None], "hops": -1, "arrival": -0.5})
    write_table(tmp_path / "a.csv", table)
    assert formulas_in(tmp_path / "a.csv") == ["-0.5"] * len(table)
    lines = (tmp_path / "a.csv").read_text().splitlines()
    assert [lines[1], *lines[-2:]] == ["'=1+1,-1,-0.5", "-5,-1,-0.5", ",-1,-0.5"]
    write_table(tmp_path / "a.parquet", table)
    assert pl.read_parquet(tmp_path / "a.parquet").equals(table)


RELEASED = Path(__file__).parent / "fixtures" / "graphs"  # written by the first release


@pytest.mark.parametrize("name", ["awkward.csv", "awkward.parquet"])
def test_awkward_labels_of_the_first_release_read_back(name):
    labels = ["NA", "=1+1", "NULL", "#N/A", "1e+05", "100000", "007", "-5", "'b", 'c,"d"', "@x"]
    times = [datetime(2024, 3, 1, 9, minute) for minute in range(10)]
    found = everything_in(rrx.read_graph(RELEASED / name))
    assert found["labels"] == sorted([*labels, "+alone"])
    assert found["edges"] == sorted(zip(labels, labels[1:], times, [90] * 10, strict=False))
    assert (found["directed"], found["colors"]) == (False, [("=1+1", "=red"), ("NA", "NA")])
    waits = zip(found["labels"], found["max_wait"], strict=True)
    assert {label: wait for label, wait in waits if wait} == {"NA": 900, "+alone": 3600}


def test_plain_files_of_the_first_release_read_back(tmp_path):
    edges = [("NA", "b", 1), ("b", "c", 2)]
    assert edges_of(rrx.read_graph(RELEASED / "plain.parquet")) == edges
    with pytest.warns(UserWarning, match="0.1.0 wrote it.*'NA' is a vertex.*missing=skip"):
        assert edges_of(rrx.read_graph(RELEASED / "plain.csv")) == edges
    assert edges_of(rrx.read_graph(RELEASED / "plain.csv", missing="skip")) == edges[1:]
    rrx.write_graph(rrx.read_graph(RELEASED / "plain.parquet"), tmp_path / "today.csv")
    assert edges_of(rrx.read_graph(tmp_path / "today.csv")) == edges
    graph = rrx.read_graph(RELEASED / "authors.g")
    assert (edges_of(graph), graph.max_wait.tolist()) == ([(1, 2, 3), (2, 3, 5)], [1, 2, 0])
    assert graph.defaults == Defaults((1,), 3, (2,))


@pytest.mark.parametrize("rows", ["NA,b,2\nb,c,1\n", "NA,2,1\n2,3,2\n"])
def test_a_missing_value_is_refused_where_the_first_release_cannot_have_written_it(tmp_path, rows):
    (tmp_path / "own.csv").write_text("source,target,time\n" + rows)
    with pytest.raises(rrx.RrxError, match=r"line 2: .*missing value"):
        rrx.read_graph(tmp_path / "own.csv")


@pytest.mark.parametrize("name", ["zoned.csv", "zoned.csv.gz", "zoned.parquet"])
def test_tables_of_the_second_release_read_back(name):
    found = everything_in(rrx.read_graph(RELEASED / "0.2.0" / name))
    times = [datetime(2024, 3, 1, 8, minute, tzinfo=UTC) for minute in (0, 10)]
    assert found["edges"] == [("=b", "007", times[1], 5), ("NA", "=b", times[0], 90)]
    assert (found["labels"], found["zone"]) == (["007", "=b", "NA", "alone"], "Etc/GMT-1")
    assert (found["directed"], found["colors"]) == (False, [("NA", "red")])
    assert (found["min_wait"], found["max_wait"]) == ([0, 0, 60, 0], [None, None, 900, 3600])


def test_the_authors_format_of_the_second_release_reads_back():
    graph = rrx.read_graph(RELEASED / "0.2.0" / "authors.g")
    assert (edges_of(graph), graph.max_wait.tolist()) == ([(1, 2, 3), (2, 3, 5)], [1, 2, 0])
    assert graph.defaults == Defaults((1,), 3, (2,))
