"""The first departures of a query, and what paths and walks can do from some of them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rrx.algorithms.published.search import INDEX_BYTES_PER_ARC, out_arcs
from rrx.arrays import Ticks, ranges, run_starts
from rrx.clock import NO_LIMIT
from rrx.graph import Arcs, Graph
from rrx.native.engine.profiles import ProfileSearch
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution, merge_stats
from rrx.transforms import windows


class Walk(NamedTuple):
    """A walk of the profile. `departure` is a position in `Departures.times`."""

    departure: int
    vertex: int
    arrival: int
    arcs: list[int]
    is_path: bool


class Departures:
    """The distinct `times` at which a path of a query may begin, in order.

    Attributes:
        by_walks: Whether a pass over the walks may bound the paths.
        work: An empty solution that is charged with all queries so far.
    """

    def __init__(
        self,
        graph: Graph,
        query: Query,
        resources: Resources,
        solve: Callable[[Query], Solution],
        by_auto: bool,
    ) -> None:
        self._query, self._resources, self._solve = query, resources, solve
        self.by_walks, self.work = by_auto and not query.exactly_k, Solution()
        resources.require_memory(INDEX_BYTES_PER_ARC * graph.m, "the index of arcs")
        self._index = index = graph.derived(out_arcs)
        sources = np.flatnonzero(query.starts())
        degrees = np.diff(index.starts)[sources]
        arcs, tails = ranges(index.starts[sources], degrees), sources.repeat(degrees)
        usable = windows.in_window(query, tails.astype(np.int32), index.times[arcs])
        arcs = arcs[usable & (index.arrivals[arcs] <= query.deadline)]
        self._split = graph.clock.split
        times = self.counted_from(index.times[arcs])
        order = np.argsort(times, kind="stable")
        firsts = run_starts(times[order])
        self.times: list[int] = times[order][firsts].tolist()
        self._arcs, self._firsts = arcs[order].astype(np.int32), np.append(firsts, len(arcs))

    def counted_from(self, departures: Ticks) -> Ticks:
        """The times from which durations count: where ticks are split, the data's next own one."""
        return departures + -departures % self._split

    def walks(self) -> Iterator[Walk]:
        """The walks that no other beats by leaving no earlier and arriving no later, latest first.

        Each has the fewest hops for its departure and arrival.
        """
        query, index = self._query, self._index
        may_enter = ~query.blocked
        if np.count_nonzero(starts := query.starts()) == 1:
            may_enter &= ~starts
        search = ProfileSearch(index, query, may_enter, self._resources.watch)
        for at in reversed(range(len(self.times))):
            for arcs in search.depart(self._arcs[self._firsts[at] : self._firsts[at + 1]]):
                heads = index.heads[arcs].tolist()
                origin = int(index.starts.searchsorted(arcs[0], "right")) - 1
                is_path = len({origin, *heads}) > len(heads)
                yield Walk(at, heads[-1], int(index.arrivals[arcs[-1]]), arcs, is_path)

    def path(self, arcs: list[int]) -> Arcs:
        """The arcs of one or more walks, in vertex ids and ticks."""
        return self._index.take(np.array(arcs, np.int32))

    def earliest(self, first: int, last: int, query: Query) -> Solution:
        """The earliest arrivals of `query` from the departures `first` to `last`, both included."""
        times = self.times[first] - self._split + 1, self.times[last]
        earliest, latest = query.first_departures or (-NO_LIMIT, NO_LIMIT)
        low, high = (np.full(query.n, time) for time in times)
        window = np.maximum(earliest, low), np.minimum(latest, high)
        solution = self._solve(replace(query, objective="arrival", first_departures=window))
        self.work = merge_stats([solution], self.work)
        self.work.exact &= solution.exact
        self.work.stats["queries"] = int(self.work.stats.get("queries", 0)) + 1
        if solution.timed_out:
            raise TimeoutError("the time limit ended the work")
        return solution
