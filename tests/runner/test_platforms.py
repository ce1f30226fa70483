"""The runner on systems unlike this one: macOS, Python 3.14, and NFS without locks."""

import errno
import fcntl
import os
from pathlib import Path

import pytest
from command import HARD, TINY, busy_worker, has_ended, rows, start, stored, wait_for

WITHOUT_PROC = """
import pathlib
from rrx.runner.execution import memory
memory._PROCESS = pathlib.Path("absent")
"""
# From Python 3.14 on, the lock of a progress bar is a named semaphore, as here.
NAMED_SEMAPHORE = """
import rrx.cli
def dispatch(*_):
    import multiprocessing
    rrx.cli.lock = multiprocessing.get_context("forkserver").RLock()
    print("made")
    return 0
rrx.cli._dispatch = dispatch
"""


@pytest.fixture
def at_every_start(monkeypatch):
    """Has each new Python process run this code first."""

    def install(code):
        Path("site").mkdir()
        Path("site/sitecustomize.py").write_text(code)
        monkeypatch.setenv("PYTHONPATH", str(Path("site").absolute()), prepend=os.pathsep)

    return install


@pytest.mark.slow
def test_a_peak_that_cannot_be_measured_is_null(rrx, at_every_start):
    at_every_start(WITHOUT_PROC)
    result = rrx(*TINY, "algorithm=sieve", "problem.k=5", "parts=2")
    assert (result.code, "solved in" in result.out, "MiB" in result.out) == (0, True, False)
    plots = "plots: [{x: k, y: peak_rss_bytes}, {x: k, y: held_gb}]"
    Path("mine.yaml").write_text("grids: {g: {axes: {problem.k: [3, 4]}}}\n" + plots)
    result = rrx("experiment=mine.yaml", *TINY)
    assert (result.code, "Report: " in result.out) == (0, True), result.err
    peaks = rows().select("peak_rss_bytes", "load_peak_rss_bytes", "idle_rss_bytes")
    assert peaks.rows() == [(None, None, None)] * 5


@pytest.mark.slow
def test_a_worker_ends_with_its_command_without_f_setsig(at_every_start):
    at_every_start("import fcntl; vars(fcntl).pop('F_SETSIG', None)")
    with start("-m", *HARD, "problem.k=3,20") as process:
        try:
            wait_for(stored)
            worker = busy_worker(process)
        finally:
            process.kill()
    wait_for(lambda: has_ended(worker), seconds=10)


def test_the_exit_leaks_no_semaphore(at_every_start):
    at_every_start(NAMED_SEMAPHORE)
    out, err = start("--version").communicate()
    assert (out, err) == ("made\n", "")


@pytest.mark.slow
def test_a_sweep_needs_no_locks(rrx, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "lockf", refuse)
    assert "2 ok" in rrx("-m", *TINY, "problem.k=3,4").out
