"""The configuration model makes a random graph with given degrees.

Each vertex gets as many *stubs*, or half edges, as its degree. They are paired at random, and loops
and repeated edges are kept.
"""

import numpy as np
import polars as pl

from rrx.arrays import Ids, Offsets, Ticks, offsets_of, run_starts
from rrx.draws import Draws
from rrx.errors import MemoryLimitError, flag, whole_number
from rrx.graph import Graph, check_size
from rrx.native.common.shuffle import scatter, shuffle
from rrx.resources import machine


def checked_size(n: object, degree: object) -> tuple[int, int]:
    n, degree = whole_number("dataset.n", n, 2), whole_number("dataset.degree", degree, 1)
    check_size(n, n * degree)
    size = 4 * n * degree + 32 * n
    if size > machine.available_memory():
        raise MemoryLimitError(
            f"dataset.n={n} with dataset.degree={degree} needs {size / 2**30:.3g} GiB, "
            "more than this machine has"
        )
    return n, degree


def pair_stubs(degrees: Ids, tau: object, directed: object, seed: int) -> Graph:
    """The graph with half as many edges as stubs, at times uniform in 1..tau."""
    tau, directed = whole_number("dataset.tau", tau, 1, 2**62), flag("dataset.directed", directed)
    draws = Draws(seed, "configuration model")
    vertices = np.arange(len(degrees), dtype=np.int32)
    shuffle(vertices, draws.word())  # so that an id says nothing of the degree
    stubs = np.repeat(vertices, degrees)
    shuffle(stubs, draws.word())
    edges = len(stubs) // 2
    labels = pl.Series("vertex", np.arange(1, len(degrees) + 1))
    slots = _slots(edges, tau, draws)
    return Graph(labels, stubs[:edges], stubs[edges : 2 * edges], *slots, directed=directed)


def _slots(edges: int, tau: int, draws: Draws) -> tuple[Ticks, Offsets]:
    """Gives the edges random times in 1..tau.

    They are in random order already, so it is enough to draw how many have each time.
    """
    if tau <= edges:
        counts = scatter(edges, tau, draws.word())
        return np.flatnonzero(counts) + 1, offsets_of(counts[counts > 0])
    times = np.sort(draws.below(tau, edges)) + 1
    starts = run_starts(times)
    return times[starts], np.append(starts, edges)
