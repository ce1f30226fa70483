"""A file gives one graph, however its reading is shared among threads."""

import os
import subprocess
import sys

import numpy as np
import pytest

import rrx
from rrx.readers import unpack

ROWS = np.random.default_rng(0).integers([300, 300, 50], size=(20_000, 3)).tolist()


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "contacts.csv"
    path.write_text("source,target,time\n" + "".join(f"v{u},v{v},{t}\n" for u, v, t in ROWS))
    return path


@pytest.mark.threads
def test_threads_split_number_and_sort_many_blocks(file, monkeypatch):
    monkeypatch.setattr(unpack, "BLOCK_BYTES", 2**13)
    graph = rrx.read_graph(file, directed=True)
    labels = np.array(list(graph.labels))
    tails, heads, times, _ = graph.arcs()
    read = zip(times.tolist(), labels[tails].tolist(), labels[heads].tolist(), strict=True)
    assert (np.diff(times) >= 0).all()
    assert sorted(read) == sorted((time, f"v{u}", f"v{v}") for u, v, time in ROWS)


READ_AND_SOLVE = """
import hashlib, sys, polars, rrx
graph = rrx.read_graph(sys.argv[1])
path = rrx.solve(graph, "path", source="v0", target="v77", k=6, exact=True).frame.rows()
facts = list(graph.labels), graph.tails.tolist(), graph.heads.tolist(), path
print(polars.thread_pool_size(), len(path), hashlib.sha256(repr(facts).encode()).hexdigest())
"""


@pytest.mark.slow(sanitized=True)
def test_the_threads_of_polars_change_no_graph(file, tmp_path):
    """It starts one for each core. The order of vertices and arcs decides among equal paths."""
    one, many = (
        subprocess.check_output(
            [sys.executable, "-P", "-c", READ_AND_SOLVE, file],
            env=os.environ | {"POLARS_MAX_THREADS": threads, "RRX_CACHE_DIR": tmp_path / threads},
            text=True,
        ).split()
        for threads in ("1", "64")
    )
    assert (one, many) == (["1", "5", one[2]], ["64", "5", one[2]])
