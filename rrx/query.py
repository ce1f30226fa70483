"""What an algorithm is asked, in vertex ids and ticks."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from rrx.arrays import Ids, Mask, Offsets, Ticks
from rrx.clock import NO_LIMIT
from rrx.objectives import ObjectiveName

Output = Literal["reach", "path", "events", "counts", "table"]
Objective = ObjectiveName
Settle = Literal["all", "arrival", "reached"]


@dataclass(frozen=True, eq=False)
class Palette:
    """Each vertex of a path takes one of its classes, and class `c` serves `capacity[c]` at most.

    A motif has a class for each of its colours and one for wildcards, with capacities that sum
    to k. A rainbow has a class of capacity 1 for every colour.

    Attributes:
        starts, classes: Vertex `v` may take `classes[starts[v]:starts[v + 1]]`.
        free_ends: The path's first and last vertex take no class.
    """

    starts: Offsets
    classes: Ids
    capacity: Ids
    free_ends: bool = False

    def of(self, vertex: int) -> Ids:
        """The classes that `vertex` may take."""
        return self.classes[self.starts[vertex] : self.starts[vertex + 1]]


@dataclass(frozen=True, eq=False)
class Query:
    """A request for paths of 1 to `max_hops` arcs, or of just `max_hops` if `exactly_k`.

    Attributes:
        problem: The name of the problem. The other fields say all that it means.
        output: `path` for the one best path, `reach` for the best to each vertex that is not a
            source, and `events` for every (vertex, arrival, hops) at which a path ends, sources
            aside. No algorithm sees `counts`, which `rrx.counting` turns into `reach` queries.
        sources, target: Where a path starts and ends; None for anywhere.
        exact: The older name of `exactly_k`, under which it is set.
        strict: Each departure is later than the one before.
        min_wait, max_wait: For each vertex, the limits on departure minus arrival. They go up to
            NO_LIMIT, so compare differences of times: sums overflow.
        blocked: For each vertex, whether it is a separator.
        objective: Which path is best: a name in `rrx.objectives.OBJECTIVES`.
        palette: The colours that a path must have. It and the next two need `exactly_k`.
        order: `order[i, v]` says whether `v` may be the path's i-th vertex, from 0.
        times: The departure of each arc.
        walks: Vertices may repeat.
        k: As the user sees it; algorithms go by `max_hops`.
        settle: What must be proved best. Beyond that any path will do, the best included.

    A plug-in finds these at their defaults, as rrx takes care of them:
        start: When a path's first vertex counts as reached, so that its waits hold.
        deadline: The latest arrival.
        backward: Paths end at `sources`, which count as left at `deadline`, and `start` is just
            the earliest departure. An algorithm gets its mirror image: see `transforms.mirror`.
        first_departures: For each vertex, the earliest and the latest time at which a path may
            begin there. It holds beside `start`, and never in a backward query.
        budget: How many separators `isolate` may add.
        wanted: The vertices whose rows are needed, if not all; `ends` has no others.
    """

    problem: str
    output: Output
    sources: Ids | None
    target: int | None
    max_hops: int
    exact: bool
    strict: bool
    min_wait: Ticks
    max_wait: Ticks
    blocked: Mask
    objective: Objective = "arrival"
    palette: Palette | None = None
    order: Mask | None = None
    times: Ticks | None = None
    deadline: int = NO_LIMIT
    walks: bool = False
    k: int | None = None
    start: int | None = None
    backward: bool = False
    settle: Settle = "all"
    budget: int | None = None
    wanted: Mask | None = None
    first_departures: tuple[Ticks, Ticks] | None = None

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.blocked)

    @property
    def exactly_k(self) -> bool:
        """Whether a path must have just `max_hops` arcs, and not at most that many."""
        return self.exact

    @property
    def unlimited(self) -> bool:
        """Whether the limit on hops rules out no path."""
        return not self.exactly_k and self.max_hops >= self.n - 1

    @property
    def is_trivial(self) -> bool:
        """Whether the sizes alone rule out every path. No algorithm sees such a query."""
        return self.max_hops < 1 or (self.exactly_k and self.max_hops >= self.n)

    @property
    def is_timed(self) -> bool:
        """Whether anything limits the first departure or the last arrival."""
        has_window = self.start is not None or self.first_departures is not None
        return has_window or self.deadline != NO_LIMIT

    def untimed(self) -> "Query":
        """The same query without those limits."""
        return replace(self, start=None, deadline=NO_LIMIT, first_departures=None)

    def earliest(self) -> int | None:
        """The time before which no path has an arc, if the query sets one."""
        if self.first_departures is None:
            return self.start
        first = int(self.first_departures[0][self.starts()].min(initial=NO_LIMIT))
        return first if self.start is None else max(first, self.start)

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
        if self.wanted is not None:
            mask &= self.wanted
        return mask & ~self.blocked
