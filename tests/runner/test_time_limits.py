"""Time limits are the same for every solver, and final."""

from pathlib import Path

import polars as pl
import pytest
from command import TINY, rows

from rrx import read_runs
from rrx.runner.cells import Cell
from rrx.runner.execution import jobs
from rrx.runner.execution.sweep import interleaved
from rrx.runner.store import Store, attempts
from rrx.runner.store.rows import unrun


def plugin(*body):
    lines = ["import subprocess, sys, time, rrx", "def solve(graph, query, resources):"]
    lines += [f"    {line}" for line in ("open('calls', 'a').write('.')", *body)]
    Path("mine.py").write_text("\n".join([*lines, "    return rrx.Solution()\n"]))
    return [*TINY, "algorithm=mine.py"]


def calls():
    return len(Path("calls").read_text())


@pytest.mark.slow
def test_a_late_answer_is_a_timeout_and_runs_again_only_if_asked(rrx):
    words = plugin("time.sleep(0.3)")
    first = rrx(*words, "hardware.time_limit=0.1")
    assert (first.code, "came after the limit of 0.1 s" in first.err) == (1, True)
    for limit in (0.1, 0.05):
        assert "retry=true" in rrx(*words, f"hardware.time_limit={limit}").err
    assert calls() == 1
    for more in (["hardware.time_limit=0.1"], ["hardware.time_limit=0.05"]):
        rrx(*words, *more, "retry=true")
    rrx(*words, "hardware.time_limit=0.05", "force=true")
    assert (calls(), rows().select("status", "time_limit").rows()) == (4, [("timeout", 0.1)])
    assert rrx(*words, "hardware.time_limit=30").code == 0
    assert (calls(), rows()["status"].to_list()) == (5, ["ok"])


@pytest.mark.slow
def test_a_solver_that_hangs_is_stopped_soon(rrx):
    rrx(*plugin("while True: pass"), "hardware.time_limit=0.2")
    (row,) = rows().to_dicts()
    assert (row["status"], "mine.py, line" in row["message"] or "mine.py:" in row["message"]) == (
        "timeout",
        True,
    )
    assert 0 < row["cpu_s"] < row["solve_s"] + 0.5 < 5


@pytest.mark.slow
@pytest.mark.parametrize("waits", [True, False])
def test_cpu_time_counts_children_and_not_sleep(rrx, waits):
    burn = "import time\\nwhile time.process_time() < 0.3: pass\\nprint(flush=True)\\n"
    child = (
        f"child = subprocess.Popen([sys.executable, '-c', '{burn}input()'], stdin=-1, stdout=-1)"
    )
    end = "child.communicate(b'\\n')" if waits else "solve.kept = child"
    rrx(*plugin(child, "child.stdout.readline()", end, "time.sleep(0.5)"))
    (row,) = rows().to_dicts()
    assert 0.25 < row["cpu_s"] < row["solve_s"] - 0.3


@pytest.mark.slow
def test_a_timeout_serves_another_experiment_with_a_limit_as_short(rrx):
    words = plugin("time.sleep(0.3)")
    for name, limit in (("one", 0.1), ("two", 0.05)):
        Path(f"{name}.yaml").write_text(
            f"grids: {{only: {{set: {{hardware.time_limit: {limit}}}}}}}"
        )
        assert rrx(f"experiment={name}.yaml", *words).code == 0
    assert (calls(), len(rows()), len(read_runs("results"))) == (1, 2, 1)
    assert read_runs("results", "two")["experiment"].to_list() == ["two"]


def cell_of(algorithm="dfs", k=3, graph="g", **hardware):
    config = {"dataset": {"name": "regular", "kind": "generator"}, "seed": 0, "parts": 1}
    config |= {"problem": {"name": "reach", "k": k}, "algorithm": {"name": algorithm}}
    return Cell(config | {"hardware": {"name": "x", **hardware}}, key="a" * 32, graph_key=graph)


def timed_out(cell):
    return unrun(cell, "timeout", "") | {"load_s": 0.0, "solve_s": attempts.time_limit(cell)}


@pytest.mark.parametrize(
    ("before", "now", "is_due"),
    [
        ({}, {}, False),
        ({}, {"time": "0:30:00"}, False),
        ({}, {"time": "2:00:00"}, True),
        ({}, {"time_limit": 5}, True),
        ({"cells_per_job": 2}, {"cells_per_job": 2}, True),
    ],
)
def test_a_job_that_slurm_ended_runs_again_if_it_may_get_further(before, now, is_due):
    usual = {"time": 60, "cells_per_job": 1}
    row = unrun(cell_of(**usual | before), "timeout")
    assert attempts.is_due(cell_of(**usual | now), row) == is_due


def test_a_job_that_never_ran_replaces_no_timeout():
    store, short, long = Store("results"), cell_of(time_limit=5), cell_of(time_limit=50)
    store.put(short, timed_out(short))
    spec = jobs.JobSpec.create(store, [long], force=False, take_turns=False)
    assert [row["status"] for _, row in spec.collect(store, "error", "cancelled")] == ["error"]
    assert rows().select("status", "time_limit").rows() == [("timeout", 5)]


def test_a_job_whose_row_is_not_kept_still_hands_it_in():
    store, short, long = Store("results"), cell_of(time_limit=5), cell_of(time_limit=50)
    store.put(long, timed_out(long))
    spec = jobs.JobSpec.create(store, [short], force=True, take_turns=False)
    assert not spec.has_rows(store)
    store.put(short, row := timed_out(short))
    spec.hand_in(store, short, row)
    assert [row["time_limit"] for _, row in spec.collect(store, "error", "")] == [5]
    spec.discard(store)
    assert (rows()["time_limit"].to_list(), [*Path("results/jobs/tickets").iterdir()]) == ([50], [])


@pytest.mark.parametrize(("graphs", "questions"), [(1, 6), (6, 1), (2, 3), (1, 3000)])
def test_solvers_take_turns_and_each_graph_comes_once(graphs, questions):
    cells = [cell_of(it, k, g) for it in "abc" for k in range(questions) for g in range(graphs)]
    order = interleaved(cells)
    assert sorted(map(id, order)) == sorted(map(id, cells))
    frame = pl.DataFrame({"graph": it.graph_key, "solver": it.solver_name} for it in order)
    assert len(frame["graph"].rle()) == graphs
    assert len(frame["solver"].rle()) <= 3 * 32 * graphs
    places = frame.with_row_index().group_by("solver").agg(pl.col("index").mean())["index"]
    assert places.max() - places.min() <= len(cells) / 200
