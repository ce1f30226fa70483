"""What an algorithm returns, in vertex ids and ticks."""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from rrx.arrays import Ids, Ticks
from rrx.graph import Arcs


class Reached(NamedTuple):
    """Rows of a `reach` or `events` answer, in any order."""

    vertices: Ids
    arrivals: Ticks
    hops: Ids
    waiting: Ticks | None = None  # with the objective `waiting` only

    @classmethod
    def from_rows(cls, rows: ArrayLike = ()) -> Self:
        """From rows of (vertex, arrival, hops)."""
        vertices, arrivals, hops = np.asarray(rows, np.int64).reshape(-1, 3).T
        return cls(vertices.astype(np.int32), arrivals.copy(), hops.astype(np.int32))


class Undecided(NamedTuple):
    """Vertices that the time limit left open. The best path found, if any, is in `reached`."""

    vertices: Ids
    lower_bounds: Ticks  # on the objective


@dataclass
class Solution:
    """`path` answers the output `path`, and `reached` the others. Left empty, they say 'none'."""

    reached: Reached = field(default_factory=Reached.from_rows)
    path: Arcs = field(default_factory=Arcs.from_rows)
    decision: bool | None = None  # set in place of `path` by a run that only decides
    exact: bool = True  # False for a heuristic
    miss_probability: float = 0.0  # bounds the chance that a randomised method missed a path
    undecided: Undecided | None = None
    stats: dict[str, int | float | str] = field(default_factory=dict)
