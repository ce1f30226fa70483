import json
import os
from dataclasses import replace
from pathlib import Path

import polars as pl
import pytest
from command import rows, stored

from rrx.runner import identity
from rrx.runner.cells import Cell
from rrx.runner.execution import jobs
from rrx.runner.execution.jobs import JobSpec
from rrx.runner.store import Store, files, read_answer, read_rows
from rrx.runner.store.rows import SCHEMA, unrun

ANSWER = pl.DataFrame({"vertex": ["007"], "arrival": [3], "hops": [1]})
CONFIG = {
    "dataset": {"name": "file", "kind": "file", "path": "g.csv"},
    "problem": {"name": "reach", "k": "auto", "delta": "15m"},
    "algorithm": {"name": "auto"},
    "hardware": {"name": "detected", "isa": "auto", "time_limit": None},
    "seed": 0,
    "parts": 1,
}


def cell_of(cluster=None, **changes):
    return identity.identified([Cell(CONFIG | changes)], cluster)[0]


def finish(store, cell):
    store.put(cell, unrun(cell, "ok") | {"answer_rows": 1}, files.sealed(ANSWER))


@pytest.fixture
def store():
    Path("g.csv").write_text("a,b,1\n")
    store = Store("results")
    finish(store, cell_of())
    return store


def test_rows_and_answers_come_back(store):
    assert rows().schema == read_rows("nowhere").schema == SCHEMA
    assert read_rows("results").select("k", "delta", "status").rows() == [(10, 900.0, "ok")]
    assert read_answer("results", cell_of().key).equals(ANSWER)


def test_what_the_key_depends_on(store, monkeypatch):
    keys = [cell_of().key, cell_of(seed=1).key, cell_of("a cluster").key]
    assert cell_of(hardware=CONFIG["hardware"] | {"time_limit": 5}).key == keys[0]
    keys.append(cell_of(hardware=CONFIG["hardware"] | {"threads": 1}).key)
    Path("g.csv").write_text("a,b,22\n")
    keys.append(cell_of().key)
    monkeypatch.setattr(identity.hardware, "machine_id", lambda: "another")
    keys.append(cell_of().key)
    monkeypatch.setattr(identity, "code_version", lambda: "another")
    keys.append(cell_of().key)
    assert len(set(keys)) == len(keys)


def test_a_failure_does_not_replace_a_result(store):
    cell = cell_of()
    store.put(cell, unrun(cell, "timeout") | {"answer_rows": 0}, files.sealed(ANSWER.clear()))
    assert rows()["status"].to_list() == ["ok"]
    assert read_answer("results", cell.key).equals(ANSWER)


@pytest.mark.parametrize("sight", ["nothing", "the failure before", "nothing, and has no links"])
def test_nor_does_it_on_a_node_that_sees(store, monkeypatch, sight):
    cell, read = cell_of(), Path.read_bytes
    stale = files.sealed(ANSWER, provisional=True)

    def cached(path):
        if path.suffix != ".parquet":
            return read(path)
        if sight == "the failure before":
            return stale
        raise FileNotFoundError

    def no_links(*_):
        raise PermissionError

    with monkeypatch.context() as patch:
        patch.setattr(os, "listdir", lambda _: [])
        patch.setattr(Path, "read_bytes", cached)
        if "no links" in sight:
            patch.setattr(Path, "hardlink_to", no_links)
        store.put(cell, unrun(cell, "timeout") | {"answer_rows": 0}, files.sealed(ANSWER.clear()))
    assert rows()["status"].to_list() == ["ok"]
    assert read_answer("results", cell.key).equals(ANSWER)
    assert not list(Path("results").rglob(".*"))


def test_a_failure_gives_way_to_the_next_outcome(store):
    cell = cell_of(seed=1)
    for status, count in [("timeout", 1), ("error", 2), ("ok", 3)]:
        answer = pl.concat([ANSWER] * count)
        store.put(cell, unrun(cell, status) | {"answer_rows": count}, files.sealed(answer))
        assert rows().filter(seed=1)["status"].to_list() == [status]
        assert read_answer("results", cell.key).equals(answer)


def test_a_row_whose_answer_does_not_show_yet_stays(store):
    Path("results/answers").rename("unseen")
    with pytest.warns(UserWarning, match="not yet visible"):
        assert store.find(cell_of()) is None
    Path("unseen").rename("results/answers")
    assert store.find(cell_of())["status"] == "ok"


def test_an_old_row_without_its_answer_is_set_aside(store):
    Path("results/answers").rename("lost")
    os.utime(stored()[0], (0, 0))
    with pytest.warns(UserWarning, match="is missing; its cell is to be redone"):
        assert store.find(cell_of()) is None
    assert not stored()


def test_an_unfinished_run_does_not_displace_a_fuller_plan(store):
    def put(ended, *seeds):
        plan = {
            "name": "e",
            "seeds": seeds,
            "cells": [{"cell": cell_of(seed=s).key} for s in seeds],
        }
        store.put_plans([plan], ended)
        return json.loads(Path("results/e/plan.json").read_text())["seeds"]

    assert [put(False, 5), put(False, 0), put(False, 1)] == [[5], [0], [0]]
    assert [put(False, 0, 1), put(True, 2)] == [[0, 1], [2]]


def test_a_job_waits_for_a_spec_that_does_not_show_yet(store, monkeypatch):
    path = JobSpec.create(store, [cell_of()], False, take_turns=False).path(store)
    path.rename("unseen")
    monkeypatch.setattr(jobs.time, "sleep", lambda _: Path("unseen").rename(path))
    assert jobs._awaited(path).cells == [cell_of()]


@pytest.mark.parametrize(("force", "status"), [(False, "ok"), (True, "error")])
def test_a_job_may_leave_a_finished_cell_alone_unless_forced(store, force, status):
    spec = JobSpec.create(store, [cell_of()], force, take_turns=True)
    assert [row["status"] for _, row in spec.collect(store, "error", "no result")] == [status]


def test_data_that_arrives_replaces_the_row_of_its_absence():
    store, absent = Store("results"), cell_of()
    store.put(absent, unrun(absent, *absent.setup_error))
    assert rows()["status"].to_list() == ["missing_data"]
    Path("g.csv").write_text("a,b,1\n")
    finish(store, cell_of())
    assert rows()["status"].to_list() == ["ok"]


def test_another_experiment_gets_its_own_row(store):
    cell = replace(cell_of(), experiment="new", grid="g")
    for _ in range(2):
        store.adopt(cell, store.find(cell))
    assert sorted(map(str, rows()["experiment"])) == ["None", "new"]


@pytest.mark.parametrize("folder", ["runs", "answers"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:40] + bytes([content[40] ^ 1]) + content[41:],
        lambda content: b"PAR1 nothing PAR1" if b"status" in content else b"text",
    ],
)
def test_a_damaged_file_is_named_and_set_aside(store, folder, damage):
    (path,) = Path("results", folder).rglob("*.parquet")
    path.write_bytes(damage(path.read_bytes()))
    if folder == "runs":
        with pytest.warns(UserWarning, match=path.name):
            assert read_rows("results").is_empty()
    with pytest.warns(UserWarning, match=path.name):
        assert store.find(cell_of()) is None
    assert not stored()
    assert Path("results/damaged", f"{path.name}.damaged").exists()


def test_a_newer_format_is_left_alone(store):
    rows().with_columns(format_version=pl.col("format_version") + 1).write_parquet(
        "results/runs/later.parquet"
    )
    with pytest.warns(UserWarning, match="later.parquet was written by a newer rrx"):
        assert len(read_rows("results")) == 1
