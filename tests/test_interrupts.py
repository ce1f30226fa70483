"""Ctrl-C in a fresh interpreter, where polars has put its own handler in front of Python's."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

SCRIPT = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
import rrx
from rrx.checking.instances import graph_of
from medium import trap

graph = graph_of(trap(40))
keys = {"source": 0, "delta": 1, "exact": True, "memory_gib": 1}
rrx.solve(graph, "reach", sys.argv[1], k=3, **keys)
try:
    print("started", flush=True)
    rrx.solve(graph, "reach", sys.argv[1], k=28, **keys)  # hours of work
except KeyboardInterrupt:
    print("stopped", len(rrx.solve(graph, "reach", sys.argv[1], k=3, **keys).frame))
"""


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("algorithm", ["auto", "sieve", "paper", "dfs"])
def test_ctrl_c_stops_a_kernel(algorithm):
    paths = [str(Path(__file__).parent / "support"), *sys.path]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    command = [sys.executable, "-c", SCRIPT, algorithm]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as child:
        try:
            assert child.stdout.readline() == "started\n"
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=30)[0] == "stopped 40\n"
        finally:
            child.kill()
