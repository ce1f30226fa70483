"""Helpers for tests of the `rrx` command."""

import subprocess
import sys
import time
from pathlib import Path

import polars as pl
import psutil

COMMAND = [sys.executable, "-P", "-m", "rrx"]
TINY = ["dataset=regular", "dataset.n=20", "dataset.degree=4", "problem.delta=30"]
# With problem.k=3 this takes milliseconds, and with problem.k=20 minutes.
HARD = ["dataset=regular", "dataset.n=100", "dataset.degree=40", "problem.exact=true"]
HARD += ["algorithm=sieve", "hardware.threads=1", "hardware.isa=portable"]


def start(*words, prefix=(), **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*prefix, *COMMAND, *words], **pipes | options)


def rows(folder="results"):
    """As a user reads them."""
    return pl.read_parquet(f"{folder}/runs/**/*.parquet").sort("started_at")


def stored(folder="results"):
    return sorted(Path(folder, "runs").rglob("*.parquet"))


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)
    return result


def busy_worker(process):
    """The command's worker, once it is well into its next cell."""
    (worker,) = psutil.Process(process.pid).children()
    before = worker.cpu_times().user
    wait_for(lambda: worker.cpu_times().user > before + 0.1)
    return worker


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
