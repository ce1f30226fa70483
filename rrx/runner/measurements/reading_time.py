"""Times the reading of a CSV file with text labels, beside polars, which only parses it."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import polars as pl

from rrx.errors import RrxError
from rrx.graph import Graph
from rrx.readers import read_file
from rrx.readers.keys import Keys

_ROUNDS = 3


def reading_time(graph: Graph) -> dict[str, float]:
    """The `rows`, and the best seconds of each reader, for the edges of `graph` in random order."""
    order = np.random.default_rng(0).permutation(len(graph.tails))
    labels = "v" + pl.int_range(graph.n, eager=True).cast(pl.String)
    ends = {
        "source": labels.gather(graph.tails[order]),
        "target": labels.gather(graph.heads[order]),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        pl.DataFrame(ends | {"time": graph.times[order]}).write_csv(path)
        readers: dict[str, Callable[[], int]] = {
            "polars_s": lambda: len(pl.read_csv(path)),
            "read_s": lambda: read_file(path, Keys()).m,
        }
        best = dict.fromkeys(readers, float("inf"))
        for name, read in [*readers.items()] * _ROUNDS:
            start = time.perf_counter()
            if read() != len(order):
                raise RrxError(f"rows were lost while measuring {name}")
            best[name] = min(best[name], time.perf_counter() - start)
    return {"rows": len(order), **best}
