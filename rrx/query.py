"""The one query of which every problem is a preset, in vertex ids and ticks."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rrx.arrays import Ids, Mask, Offsets, Ticks
from rrx.clock import NO_LIMIT

Output = Literal["reach", "path", "events", "counts"]
Objective = Literal["arrival", "hops", "waiting"]
Settle = Literal["all", "arrival", "reached"]


@dataclass(frozen=True, eq=False)
class Palette:
    """Each vertex of a path takes one of its classes, and class `c` serves `capacity[c]` at most.

    A motif has a class for each of its colours and one for wildcards, with capacities that sum
    to k. A rainbow has a class of capacity 1 for every colour.
    """

    starts: Offsets  # vertex `v` may take `classes[starts[v]:starts[v + 1]]`
    classes: Ids
    capacity: Ids
    free_ends: bool = False  # the path's first and last vertex take no class

    def of(self, vertex: int) -> Ids:
        return self.classes[self.starts[vertex] : self.starts[vertex + 1]]


@dataclass(frozen=True, eq=False)
class Query:
    """Asks for paths with `1 <= hops <= max_hops` arcs, or just `max_hops` if `exact`.

    `output` is `path` for the one best path, `reach` for the best to each vertex that is not a
    source, and `events` for every (vertex, arrival, hops) at which a path ends, sources aside.
    No algorithm sees `counts`, which `rrx.counting` turns into a `reach` query for each source.
    Best is the least (arrival, hops), (hops, arrival) or (waiting, arrival, hops), by `objective`.
    A `palette`, an `order` or `times` come only with `exact`.
    """

    problem: str
    output: Output
    sources: Ids | None  # None: a path may start anywhere
    target: int | None  # None: it may end anywhere
    max_hops: int
    exact: bool
    strict: bool
    min_wait: Ticks
    max_wait: Ticks  # up to NO_LIMIT: compare differences of times, as sums overflow
    blocked: Mask
    objective: Objective = "arrival"
    palette: Palette | None = None
    order: Mask | None = None  # `order[i, v]`: vertex v may be the path's i-th, from 0
    times: Ticks | None = None  # the departure of each arc
    deadline: int = NO_LIMIT  # the latest arrival
    walks: bool = False  # vertices may repeat
    k: int | None = None  # as the user sees it; algorithms go by `max_hops`
    start: int | None = None  # when a path's first vertex counts as reached, so that its waits hold
    # Paths end at `sources`, which count as left at `deadline`, and `start` is just the earliest
    # departure. No algorithm sees such a query, but its mirror image: see `problems.mirror`.
    backward: bool = False
    # What must be proved best. Beyond that, any path will do, though the best is always right.
    settle: Settle = "all"
    budget: int | None = None  # how many separators `isolate` may add

    @property
    def n(self) -> int:
        return len(self.blocked)

    @property
    def unlimited(self) -> bool:
        """Whether the limit on hops rules out no path."""
        return not self.exact and self.max_hops >= self.n - 1

    def starts(self) -> Mask:
        """The vertices at which a path may begin."""
        mask: Mask = np.full(self.n, self.sources is None)
        if self.sources is not None:
            mask[self.sources] = True
        if self.target is not None:
            mask[self.target] = False
        return mask & ~self.blocked

    def ends(self) -> Mask:
        """The vertices at which a path may end."""
        mask: Mask = np.full(self.n, self.target is None)
        if self.target is not None:
            mask[self.target] = True
        elif self.output != "path" and self.sources is not None:
            mask[self.sources] = False
        return mask & ~self.blocked
