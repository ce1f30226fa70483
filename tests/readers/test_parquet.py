"""Parquet's own types and layouts, and the same types in frames."""

import uuid
from datetime import UTC, datetime

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from tables import edges_of

import rrx
from rrx import RrxError, datasets

ONE, TWO = uuid.UUID(int=1), uuid.UUID(int=2**127)


def test_bytes_are_text_or_uuids_or_hexadecimal(tmp_path):
    columns = {"u": [ONE.bytes, "é".encode()], "v": [TWO.bytes, b"\xff\0"], "t": [1, 2]}
    pq.write_table(pa.table(columns), tmp_path / "ids.parquet")
    for source in (columns, tmp_path / "ids.parquet"):
        assert edges_of(rrx.read_graph(source)) == [(str(ONE), str(TWO), 1), ("é", "0xff00", 2)]


def test_ends_that_hold_lists_are_not_passed_over():
    frame = pl.DataFrame({"source": [[1]], "target": [[2]], "time": 1, "room": 7, "floor": 8})
    for keys in ({}, {"source_column": "source", "target_column": "room"}):
        with pytest.raises(RrxError, match="'source' holds no plain values"):
            rrx.read_graph(frame, **keys)


@pytest.mark.parametrize(("zone", "local"), [("+05:30", "06:30"), ("-00:30", "00:30")])
def test_a_zone_may_be_any_fixed_offset(tmp_path, zone, local):
    moment = datetime(2024, 1, 1, 1, tzinfo=UTC)
    table = pa.table({"u": [1], "v": [2], "t": pa.array([moment], pa.timestamp("ms", zone))})
    pq.write_table(table, tmp_path / "zoned.parquet")
    for source in (table, table.to_pandas(), tmp_path / "zoned.parquet"):
        graph = rrx.read_graph(source)
        assert edges_of(graph) == [(1, 2, moment)]
        assert graph.clock.instant("start", f"2024-01-01T{local}") == graph.times[0]


def test_partitions_are_one_table_and_count_in_its_fingerprint(tmp_path):
    config, fingerprints = {"kind": "file", "path": tmp_path}, set()
    (tmp_path / "_SUCCESS").touch()
    for day in (1, 2):
        (tmp_path / f"time={day}").mkdir()
        pl.DataFrame({"u": day, "v": day + 1}).write_parquet(tmp_path / f"time={day}/0.parquet")
        fingerprints.add(datasets.fingerprint(config))
    assert (edges_of(rrx.read_graph(tmp_path)), len(fingerprints)) == ([(1, 2, 1), (2, 3, 2)], 2)


def test_files_with_other_columns_are_no_parts(tmp_path):
    pl.DataFrame({"u": 1, "v": 2, "t": 3}).write_parquet(tmp_path / "edges.parquet")
    pl.DataFrame({"vertex": 1}).write_parquet(tmp_path / "nodes.parquet")
    with pytest.raises(RrxError, match="several files"):
        rrx.read_graph(tmp_path)
    assert rrx.read_graph(tmp_path, member="edges.*").m == 1
