import zipfile
from datetime import datetime, timedelta

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from tables import colors_of, edges_of

import rrx
from rrx import RrxError

ROWS = [(1, 2, 0.1), (2, 3, 7.0)]
COLUMNS = {"Time": [0.1, 7.0], "to": [2, 3], "from": [1, 2]}

SOURCES = {
    "polars": pl.DataFrame(COLUMNS),
    "lazy": pl.LazyFrame(COLUMNS).with_columns(pl.col("Time").cast(pl.Float32), x=[1]),
    "categories": pl.DataFrame(COLUMNS).with_columns(pl.col("to").cast(str).cast(pl.Categorical)),
    "pandas": pd.DataFrame(COLUMNS),
    "pandas index": pd.DataFrame(COLUMNS).set_index("Time").astype(object),
    "pandas unnamed": pd.DataFrame(ROWS),
    "arrow": pl.DataFrame(COLUMNS).to_arrow(),
    "mapping": COLUMNS,
    "rows": ROWS,
    "records": pl.DataFrame(COLUMNS).to_dicts(),
    "matrix": np.array(ROWS),
    "columns": (np.array([1, 2], np.uint8), [2, 3], np.array([0.1, 7])),
    "networkx": nx.MultiDiGraph([(u, v, {"time": t, "weight": 3}) for u, v, t in ROWS]),
}


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
def test_every_object_gives_the_same_edges(source):
    graph = rrx.read_graph(source)
    assert (edges_of(graph), graph.directed) == (ROWS, True)


def test_networkx_gives_direction_parallel_edges_and_nodes():
    network = nx.MultiGraph([("a", "b", {"t": 1}), ("a", "b", {"t": 2})])
    network.add_node("c", color="red", max_wait=4, age=9)
    graph = rrx.read_graph(network)
    assert (graph.m, graph.directed, colors_of(graph)) == (4, False, [("c", "red")])
    assert graph.max_wait[2] == 4


def test_typed_dates_keep_their_zone_and_durations():
    when = pd.to_datetime(["2024-03-31 01:30"]).tz_localize("Europe/Paris")
    frame = pd.DataFrame({"u": [1], "v": [2], "t": when, "d": [timedelta(hours=1)]})
    waits = pl.DataFrame({"vertex": [2], "max_wait": [timedelta(minutes=1)]})
    graph = rrx.read_graph(frame, duration="d", vertices=waits)
    assert graph.clock.restore(graph.arcs().arrivals).dt.to_string("%H:%M%z")[0] == "03:30+0200"
    assert graph.max_wait[1] == 60


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (42, "not a path"),
        ([(1, 2, 3), (1, 2)], "one length"),
        (([1], [2, 3], [4]), "cannot read"),
        (pd.DataFrame({"u": [1, None], "v": [2, 3], "t": [1, 2]}), "row 2: column 'u' is empty"),
        (np.array([[2.0**60, 1, 1]]), "no exact label"),
        (np.array([[1, 2, np.inf]]), "not a number"),
        (pl.DataFrame({"u": [1], "v": [2], "weight": [3]}), "time_column"),
        (nx.MultiGraph([(1, "1", {"t": 1})]), "print the same"),
    ],
)
def test_a_bad_object_is_refused(source, message):
    with pytest.raises(RrxError, match=message):
        rrx.read_graph(source)


def test_parquet_of_others(tmp_path):
    path = tmp_path / "g[1].data"
    pl.DataFrame(COLUMNS).write_parquet(path)
    assert edges_of(rrx.read_graph(path)) == ROWS
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(RrxError, match="not a sound Parquet"):
        rrx.read_graph(path)


def test_a_workbook(tmp_path):
    book, path, when = openpyxl.Workbook(), tmp_path / "g.xlsx", datetime(2024, 3, 1, 9, 30)
    book.active.append(["Notes"])
    sheet, nodes = book.create_sheet("March"), book.create_sheet("Nodes")
    for row in (["Contacts"], [], ["From", "To", "When"], [7, "7", when], [7.0, "a,b", when]):
        sheet.append(row)
    sheet["A4"].number_format = "000"
    nodes.append(["a,b", "red"])
    book.save(path)
    graph = rrx.read_graph(path, vertices=path)
    assert edges_of(graph) == [("007", "7", when), ("7", "a,b", when)]
    assert colors_of(graph) == [("a,b", "red")]
    book.copy_worksheet(sheet).append([1, 2])
    book.save(path)
    with pytest.raises(RrxError, match="member to one of March, March Copy"):
        rrx.read_graph(path)
    with pytest.raises(RrxError, match="line 6: column 'When' is empty"):
        rrx.read_graph(path, member="March Copy")


def test_a_strict_workbook_is_not_called_empty(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([1, 2, 3])
    book.save(tmp_path / "usual.xlsx")
    names = (b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml")
    links = (
        b"schemas.openxmlformats.org/officeDocument/2006",
        b"purl.oclc.org/ooxml/officeDocument",
    )
    with (
        zipfile.ZipFile(tmp_path / "usual.xlsx") as usual,
        zipfile.ZipFile(tmp_path / "strict.xlsx", "w") as strict,
    ):
        for name in usual.namelist():
            strict.writestr(name, usual.read(name).replace(*names).replace(*links))
    with pytest.raises(RrxError, match=r"Strict Open XML.*save it as"):
        rrx.read_graph(tmp_path / "strict.xlsx")
