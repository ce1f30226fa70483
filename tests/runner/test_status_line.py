"""One long query, with a person at the terminal."""

import fcntl
import os
import pty
import re
import select
import signal
import termios
from contextlib import contextmanager
from pathlib import Path

import polars as pl
import pytest
from command import HARD, has_ended, start, stored, wait_for
from example_plugins import solver_that, write
from psutil import Process

CTRL_C = b"\x03"
DEAF = solver_that("resources.report(5, 7); __import__('time').sleep(99)")


@contextmanager
def on_a_terminal(*words):
    """The process, the keyboard, and a function that reads until a pattern has shown."""
    ours, terminal = pty.openpty()
    seen = bytearray()

    def take_the_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        os.setsid()
        fcntl.ioctl(2, termios.TIOCSCTTY, 0)

    def shown(pattern):
        while not (match := re.search(pattern, seen.decode())):
            assert select.select([ours], [], [], 60)[0], seen
            seen.extend(os.read(ours, 2**16))
        return match

    process = start(*words, stdout=terminal, stderr=terminal, preexec_fn=take_the_terminal)
    try:
        yield process, ours, shown
    finally:
        process.kill()
        process.wait()
        os.close(ours)
        os.close(terminal)


@pytest.mark.slow
def test_progress_shows_and_ctrl_c_gives_what_is_known():
    with on_a_terminal(*HARD, "problem.k=20", "answer=known.csv") as (process, keys, shown):
        assert int(shown(r"\d+ reached, (\d+) open, 0:00:\d\d elapsed")[1]) > 0
        os.write(keys, CTRL_C)
        undecided = int(shown(r"Not exact: (\d+) undecided when interrupted")[1])
        shown(r"(?s)Wrote known.csv.*interrupted; this answer is not stored")
        assert process.wait(60) == 130
    assert pl.read_csv("known.csv")["undecided"].sum() == undecided > 0
    assert stored() == []


@pytest.mark.slow
def test_a_second_ctrl_c_ends_a_solver_that_does_not_listen():
    words = ["dataset=ladder", f"algorithm={write('deaf.py', DEAF)}", "answer=known.csv"]
    with on_a_terminal(*words) as (process, keys, shown):
        shown("5 reached, 7 open")
        (worker,) = Process(process.pid).children()
        os.write(keys, CTRL_C)
        shown("a second Ctrl-C")
        os.write(keys, CTRL_C)
        assert process.wait(5) == 130
    wait_for(lambda: has_ended(worker), seconds=10)
    assert (stored(), Path("known.csv").exists()) == ([], False)


@pytest.mark.slow
def test_a_log_gets_no_progress(rrx):
    slow = "resources.report(5, 7); __import__('time').sleep(1.2); return rrx.Solution()"
    result = rrx("dataset=ladder", f"algorithm={write('slow.py', solver_that(slow))}")
    assert (result.code, "elapsed" in result.out + result.err) == (0, False)
