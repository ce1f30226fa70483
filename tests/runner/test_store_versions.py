"""Releases 0.1 and 0.2 wrote the fixtures store_v1 and store_v2. Never write them again."""

import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import polars as pl
import pytest
from command import TINY, rows, stored

from rrx.errors import RrxError
from rrx.runner.store import Store, files, read_answer, read_runs
from rrx.runner.store.rows import SCHEMA

ROOT = Path(__file__).parents[2]
RELEASED = ROOT / "tests" / "fixtures" / "store_v1"
SECOND = RELEASED.with_name("store_v2")
# A stored instance must mean the same in every later release.
INSTANCES = ["76a7d77fd427617a", "92dc7989c4822938", "85cb15ca6c667ec6"]
OLD = rows(RELEASED)
WITH_NULLS = OLD.with_columns(
    pl.lit(None, dtype).alias(name) for name, dtype in SCHEMA.items() if name not in OLD.columns
)
UPGRADED = WITH_NULLS.with_columns(
    instance=pl.Series(INSTANCES), solver_version=pl.col("code_version")
)


@pytest.fixture(autouse=True)
def old_store(scratch):
    shutil.copytree(RELEASED, "results")


def contents(folder="results"):
    return {path.name: path.read_bytes() for path in stored(folder)}


def by_the_manual():
    block = re.search(r"```python\n(.*?)```", (ROOT / "docs/results.md").read_text(), re.S)[1]
    names = {}
    exec(block[: block.index("print(")], names)
    return names["runs"].sort("started_at")


@pytest.mark.parametrize("upgrade", [False, True])
def test_version_1_opens_whole(rrx, upgrade):
    Store("results", read_only=not upgrade)
    assert read_runs("results").equals(UPGRADED)
    assert by_the_manual().equals(UPGRADED if upgrade else WITH_NULLS)
    finished = OLD.filter(status="ok")
    assert [len(read_answer("results", cell)) for cell in finished["cell"]] == [11, 18]
    Path("results/growth/points.csv").unlink()
    result = rrx("report")
    assert (result.code, result.err) == (0, "")
    drawn, released = (pl.read_csv(f"{each}/growth/points.csv") for each in ("results", RELEASED))
    assert drawn.select(released.columns).equals(released)
    assert (contents() == contents(RELEASED)) != upgrade


def test_version_2_opens_whole(rrx):
    shutil.rmtree("results")
    shutil.copytree(SECOND, "results")
    Store("results")
    runs = read_runs("results")
    assert runs.select(rows(SECOND).columns).equals(rows(SECOND))
    assert runs.select("status", "format_version").rows() == [("ok", 2)] * 3 + [("error", 2)]
    finished = runs.filter(status="ok")
    sizes = [len(read_answer("results", cell)) for cell in finished["cell"]]
    assert (sizes, sizes[-1]) == (finished["answer_rows"].to_list(), 11)
    Path("results/widths/points.csv").unlink()
    result = rrx("report")
    assert (result.code, result.err) == (0, "")
    drawn, released = (pl.read_csv(f"{each}/widths/points.csv") for each in ("results", SECOND))
    assert drawn.select(released.columns).equals(released)


def test_both_released_versions_and_new_rows_read_together(rrx):
    shutil.copytree(SECOND, "results", dirs_exist_ok=True)
    before = by_the_manual().drop("instance", "solver_version")
    assert rrx(*TINY[:3], "problem.k=3", "problem.delta=50").code == 0
    for runs in (by_the_manual(), rows()):
        old = runs.filter(pl.col("cell").is_in(before["cell"].to_list()))
        assert old.select(before.columns).equals(before)
        same = runs.filter(dataset="regular", k=3, delta=50)  # one question, asked of all three
        assert (len(runs), same["code_version"].n_unique()) == (8, 3)
        assert same["answer_digest"].n_unique() == 1
        assert runs.filter(instance=same["instance"][0]).equals(same)


@pytest.mark.slow
def test_the_released_line_reads_a_store_that_was_written_to_since(rrx):
    assert rrx(*TINY).code == 0
    assert rows().schema == SCHEMA
    assert rows()["format_version"].to_list() == [1, 1, 1, 3]
    assert rows().head(3).equals(UPGRADED)
    assert contents().keys() > contents(RELEASED).keys()
    assert all(b"rrx-crc32" in files.read_checked(path) for path in stored())


@pytest.mark.parametrize("name", ["00/0", "ff/f"])
def test_the_manuals_line_reads_a_mix_whichever_file_comes_first(name):
    new = UPGRADED.tail(1).with_columns(cut_by_k=True, format_version=pl.lit(2, pl.Int64))
    files.write_atomically(Path(f"results/runs/{name}.parquet"), files.sealed(new))
    runs = by_the_manual()
    assert runs.schema == SCHEMA
    assert runs.sort("format_version", "started_at").equals(pl.concat([WITH_NULLS, new]))


def test_an_old_store_copied_over_an_upgraded_one():
    for _ in range(2):
        Store("results")
    shutil.copytree(RELEASED, "results", dirs_exist_ok=True)
    Store("results")
    assert rows().equals(UPGRADED)


def test_later_opens_read_no_row(monkeypatch):
    for _ in range(2):
        Store("results")
    opened = []
    monkeypatch.setattr(files, "read_checked", opened.append)
    Store("results")
    assert opened == []


def test_upgrades_at_once_lose_nothing():
    with ThreadPoolExecutor(4) as pool:
        opening = [pool.submit(Store, "results") for _ in range(3)]
        assert pool.submit(read_runs, "results").result().equals(UPGRADED)
    assert all(each.result() for each in opening)
    assert rows().equals(UPGRADED)


def test_a_row_that_is_replaced_meanwhile_is_not_put_back(monkeypatch):
    path, sealed = stored()[0], files.sealed
    for other in stored()[1:]:
        other.unlink()
    later = sealed(OLD.tail(1))
    monkeypatch.setattr(files, "sealed", lambda frame: path.write_bytes(later) and sealed(frame))
    Store("results")
    assert path.read_bytes() == later


def test_a_store_that_cannot_be_written_stays_as_it_is(monkeypatch):
    def refuse(path, *_, **__):
        raise RrxError(f"cannot write {path}: Read-only file system")

    monkeypatch.setattr(files, "write_atomically", refuse)
    with pytest.warns(UserWarning, match="Read-only file system; older rows") as caught:
        Store("results")
    assert len(caught) == 1
    assert read_runs("results").equals(UPGRADED)


def test_a_damaged_row_gets_no_new_checksum():
    path = stored()[0]
    damaged = path.read_bytes().replace(b"growth", b"grown!", 1)
    path.write_bytes(damaged)
    with pytest.warns(UserWarning, match=path.name):
        Store("results")
    assert Path("results/damaged", f"{path.name}.damaged").read_bytes() == damaged
    assert len(rows()) == 2


def test_a_users_own_file_of_old_rows_keeps_its_columns():
    OLD.with_columns(remark=pl.lit("mine")).write_parquet("results/runs/all.parquet")
    Store("results")
    upgraded = pl.read_parquet("results/runs/all.parquet")
    assert upgraded.equals(UPGRADED.with_columns(remark=pl.lit("mine")))
