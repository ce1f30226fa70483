"""What the generators of graphs with a known answer or parameter share."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rrx.draws import Draws
from rrx.errors import MemoryLimitError, RrxError, whole_number
from rrx.graph import Defaults, Graph, Label, check_size
from rrx.resources import machine

MAX_TIME = 2**60


def check_room(vertices: int, arcs: int, bytes_each: int = 100) -> None:
    check_size(vertices, arcs)
    if (size := bytes_each * (vertices + arcs)) > machine.available_memory():
        raise MemoryLimitError(
            f"a graph of {vertices:,} vertices and {arcs:,} arcs needs {size / 2**30:.3g} GiB "
            "to generate, more than this machine has"
        )


def listed(key: str, value: object) -> list[object]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise RrxError(f"{key} must be a list, not {value!r}")
    return list(value)


def first_to_last(
    labels: Sequence[Label], *edges: ArrayLike, delta: object, directed: bool = True
) -> Graph:
    """A graph with a default query from its first vertex to its last, and waits up to `delta`."""
    waits = np.full(len(labels), whole_number("dataset.delta", delta, 0, MAX_TIME), np.int64)
    defaults = Defaults(sources=(labels[0],), target=labels[-1])
    return Graph.from_ids(labels, *edges, directed=directed, max_wait=waits, defaults=defaults)


def other_than(vertices: NDArray[np.int64], n: int, draws: Draws) -> NDArray[np.int64]:
    return (vertices + 1 + draws.below(n - 1, len(vertices))) % n


def random_tree(n: int, draws: Draws) -> NDArray[np.int64]:
    """Rows of (lower, higher): each vertex joins a random earlier one."""
    children = np.arange(1, n)
    return np.column_stack((draws.below(2**62, n - 1) % children, children))
