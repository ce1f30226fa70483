"""What an algorithm returns, in vertex ids and ticks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rrx.arrays import Ids, Offsets, Ticks, columns_of, run_starts
from rrx.graph import Arcs
from rrx.objectives import OBJECTIVES
from rrx.query import Query


class Reached(NamedTuple):
    """Rows of a `reach` or `events` answer, in any order.

    A path of `hops[i]` arcs ends in `vertices[i]` at `arrivals[i]`. `waiting` has the length of
    time that the objectives `waiting` and `duration` compare, and is None with the others.
    """

    vertices: Ids
    arrivals: Ticks
    hops: Ids
    waiting: Ticks | None = None

    @classmethod
    def from_rows(cls, rows: ArrayLike = ()) -> Self:
        """The columns of `rows`, each of which is (vertex, arrival, hops)."""
        vertices, arrivals, hops = columns_of(rows, "vertex", "arrival", "hops")
        return cls(vertices.astype(np.int32), arrivals.copy(), hops.astype(np.int32))

    @classmethod
    def joined(cls, pieces: Sequence["Reached"]) -> "Reached":
        """The rows of all `pieces`, in their order."""
        filled = [piece for piece in pieces if len(piece.vertices)] or [cls.from_rows()]
        columns: list[Any] = list(zip(*filled, strict=True))
        return cls(*(np.concatenate(each) for each in columns if each[0] is not None))

    def take(self, rows: NDArray[Any] | slice) -> "Reached":
        """The rows that `rows` selects: a mask, positions or a slice."""
        columns: Sequence[Any] = self
        return Reached(*(column[rows] for column in columns if column is not None))

    def costs(self, objective: str) -> tuple[NDArray[Any], ...]:
        """The columns that `objective` compares, in its order."""
        span = np.zeros_like(self.arrivals) if self.waiting is None else self.waiting
        return OBJECTIVES[objective].ordered(self.arrivals, self.hops, span)

    def ranking(self, objective: str) -> Offsets:
        """The positions of the rows from best to worst by `objective`, then by vertex."""
        return np.lexsort([self.vertices, *reversed(self.costs(objective))])

    def best(self, objective: str) -> "Reached":
        """The best row of each vertex by `objective`, in order of vertices."""
        rows = np.lexsort([*reversed(self.costs(objective)), self.vertices])
        return self.take(rows[run_starts(self.vertices[rows])])


class Undecided(NamedTuple):
    """The `vertices` that the time limit left open, with `lower_bounds` on their objective.

    The best path found to each, if any, is in `Solution.reached`.
    """

    vertices: Ids
    lower_bounds: Ticks


class Chains(NamedTuple):
    """A best path for each row of a `reach` answer. The arcs of one are together, and in order."""

    vertices: Ids  # whose chain each arc belongs to
    arcs: Arcs

    @classmethod
    def joined(cls, pieces: Sequence["Chains"]) -> Self:
        """The chains of all `pieces`, in their order."""
        pieces = [cls(np.zeros(0, np.int32), Arcs.from_rows()), *pieces]
        arcs = map(np.concatenate, zip(*(piece.arcs for piece in pieces), strict=True))
        return cls(np.concatenate([piece.vertices for piece in pieces]), Arcs(*arcs))


class Counts(NamedTuple):
    """Rows of a `reach_sizes` or `isolate` answer, in order."""

    vertices: Ids
    reached: NDArray[Any]  # whole numbers, or averages
    at_most: NDArray[Any] | None = None  # only if the time limit cut the work short


@dataclass
class Solution:
    """What a solver returns. Left empty, it says that nothing is reached, or there is no path.

    Attributes:
        reached: The answer for the outputs `reach` and `events`.
        path: That for the output `path`.
        decision: Whether there is a path, set in place of `path` by a run that only decides.
        exact: False for a heuristic.
        miss_probability: A bound on the chance that a randomised method missed a path.
        undecided: What the time limit left open.
        stats: The solver's own counts, by name.
        chains: Gives the paths behind `reached`, if they are at hand.
        counts: Never set by an algorithm: see `rrx.counting`.
    """

    reached: Reached = field(default_factory=Reached.from_rows)
    path: Arcs = field(default_factory=Arcs.from_rows)
    decision: bool | None = None
    exact: bool = True
    miss_probability: float = 0.0
    undecided: Undecided | None = None
    stats: dict[str, int | float | str] = field(default_factory=dict)
    chains: Callable[[], Chains] | None = None
    counts: Counts | None = None

    @property
    def timed_out(self) -> bool:
        """Whether the time limit left something open."""
        if self.counts is not None:
            return self.counts.at_most is not None
        return self.undecided is not None

    @property
    def found(self) -> bool:
        """Whether there is a path, or a vertex was reached."""
        if self.counts is not None:
            return bool(self.counts.reached.any() or self.stats.get("reached_before"))
        return bool(self.decision or len(self.path.tails) or len(self.reached.vertices))


SUMMED_STATS = ("oracle_calls", "products", "sieve_s", "solve_s", "cpu_s")


def merge_stats(earlier: Sequence[Solution], last: Solution) -> Solution:
    """The solution `last`, with the work and the miss probability of the `earlier` runs added."""
    stats = dict(last.stats)
    for key, merged in (dict.fromkeys(SUMMED_STATS, sum) | {"peak_rss_bytes": max}).items():
        counts = [each.stats[key] for each in (*earlier, last) if key in each.stats]
        if counts:
            stats[key] = merged(count for count in counts if not isinstance(count, str))
    risk = sum(each.miss_probability for each in (*earlier, last))
    return replace(last, stats=stats, miss_probability=risk)


after = merge_stats  # its released name


def best_of(query: Query, solutions: Sequence[Solution]) -> Solution:
    """The best path or row, where each searched some of the paths to the target."""

    def cost(solution: Solution) -> tuple[int, ...]:
        path, row = solution.path, solution.reached
        if len(path.tails):
            objective = OBJECTIVES[query.objective]
            return 0, *objective.of_path(path.times.tolist(), path.arrivals.tolist())
        if len(row.vertices):
            return 0, *(int(column[0]) for column in row.costs(query.objective))
        return 1, not solution.decision

    best, *others = sorted(solutions, key=cost)
    undecided = [each.undecided for each in solutions if each.undecided is not None]
    bound = min(undecided, key=lambda each: int(each.lower_bounds[0]), default=None)
    if bound is not None and len(best.path.tails):
        bound = bound._replace(lower_bounds=np.minimum(bound.lower_bounds, cost(best)[1]))
    return merge_stats(others, replace(best, undecided=bound))
