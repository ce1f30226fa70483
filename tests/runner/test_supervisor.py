import os
import signal
import threading
from dataclasses import replace

import psutil
import pytest
from command import HARD, TINY

from rrx.runner.configs.composing import Composer
from rrx.runner.configs.overrides import parse
from rrx.runner.configs.planning import Planner
from rrx.runner.execution import supervisor
from rrx.runner.hardware import Limits
from rrx.runner.identity import identified


@pytest.fixture(scope="module")
def worker():
    with supervisor.Worker() as worker:
        yield worker


@pytest.fixture(scope="module")
def cells_of():
    composer = Composer()

    def cells(*words):
        (plan,) = Planner(composer, [parse(word, True) for word in words]).plans()
        return identified(plan.cells, None)

    return cells


@pytest.fixture
def run(worker, cells_of):
    def row_of(*words, memory_gib=8, time_limit=None):
        (cell,) = cells_of(*words)
        return worker.run(cell, Limits(1, "portable", memory_gib, time_limit), "results")[0]

    return row_of


def test_a_graph_is_loaded_once(worker, cells_of, tmp_path):
    path = tmp_path / "g.csv"
    path.write_text("source,target,time\n1,2,1\n2,3,2\n")
    cells = cells_of("dataset=file", f"dataset.path={path}", "seed=0,1", "algorithm=auto,sieve")
    for cell in cells:
        assert worker.run(cell, Limits(1, "auto", 8, None), "results")[0]["status"] == "ok"
        path.unlink(missing_ok=True)


@pytest.mark.slow
def test_peak_memory_is_the_cells_own_and_is_limited(run):
    large = ["dataset=regular", "dataset.n=200000", "dataset.degree=20", "problem.k=2"]
    peaks = [run(*words)["peak_rss_bytes"] for words in (TINY, large, TINY)]
    assert peaks[1] > max(peaks[0], peaks[2]) + 20 * 2**20
    row = run(*large, memory_gib=(peaks[0] + 10 * 2**20) / 2**30)
    assert (row["status"], "hardware.memory_gib" in row["message"]) == ("out_of_memory", True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("number", "limit", "status", "cause"),
    [(signal.SIGSEGV, None, "error", "signal 11"), (signal.SIGSTOP, 1, "timeout", "within 1 s")],
)
def test_a_crash_or_a_hang_costs_one_cell(run, worker, monkeypatch, number, limit, status, cause):
    monkeypatch.setattr(supervisor, "_GRACE_S", 0.1)
    assert run(*HARD, "problem.k=3")["status"] == "ok"
    process = psutil.Process(worker._process.pid)
    process.rlimit(psutil.RLIMIT_CORE, (0, 0))
    threading.Timer(0.5, os.kill, (process.pid, number)).start()
    row = run(*HARD, "problem.k=20", time_limit=limit)
    assert (row["status"], cause in row["message"], row["n"]) == (status, True, 100)
    assert not process.is_running()


@pytest.mark.slow
def test_chains_that_overrun_the_time_limit_cost_no_answer(run, worker, cells_of, monkeypatch):
    monkeypatch.setattr(supervisor, "_GRACE_S", 0.5)
    assert run(*TINY)["status"] == "ok"
    stall = "lambda *_: __import__('time').sleep(60)"
    worker.call(exec, f"import rrx.runner.execution.solving as s; s.keep_chains = {stall}", {})
    (cell,) = cells_of(*TINY)
    row, answer = worker.run(replace(cell, traced=True), Limits(1, "portable", 8, 1), "results")
    assert (row["status"], answer is None, worker._process) == ("ok", False, None)
