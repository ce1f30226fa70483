"""Counts what each of many sources reaches: in batches first, then by a query for each."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rrx.arrays import Ids
from rrx.counting.pairs import ANYONE, Pairs, ReachCounts, check_fits
from rrx.counting.source_batches import SourceBatches
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution, merge_stats

Reach = Callable[[Query, Resources], Solution]

_LEAST_SECONDS = 0.02  # of a source's share of the time: a shorter one would go into setting up


def share(resources: Resources, part: float) -> Resources:
    """Returns the same resources for that part of the time left."""
    return replace(resources, watch=resources.watch.share(part))


class ReachCounter:
    """Settles pairs of a source and a vertex, and adds up the work of the queries that it asks."""

    def __init__(self, reach: Reach, batches: SourceBatches | None) -> None:
        self._reach, self.batches = reach, batches
        self._work, self._queries = Solution(), 0

    def total_work(self) -> Solution:
        """An empty solution that is charged with all queries so far."""
        return replace(self._work, stats=self._work.stats | {"single_queries": self._queries})

    def count(
        self, query: Query, among: Pairs, resources: Resources, quick: bool = False
    ) -> ReachCounts:
        """Settles the pairs `among`, outside which their sources reach nothing, as time allows.

        `quick` leaves open what the batches do, if there are any.
        """
        pairs = Pairs.of(among.sources, among.vertices)
        counts = ReachCounts(np.zeros(query.n, np.int64), pairs)
        if self.batches is not None and len(pairs.sources):
            counts = self.batches.count(query, pairs, resources, quick)
            if quick and self.batches.fits:
                return counts
        if not counts.is_open or resources.watch.remaining() <= 0:
            return counts
        return self._one_by_one(query, counts, resources)

    def _one_by_one(self, query: Query, counts: ReachCounts, resources: Resources) -> ReachCounts:
        """Asks about each open source in an equal share of the time, and again if some is left."""
        is_open = counts.pairs.loads == 0
        proved = [counts.pairs.take(~is_open)]
        waiting = deque(counts.pairs.take(is_open).by_source())
        turns, held = 0, len(counts.pairs.loads)
        while waiting and (left := resources.watch.remaining()) > 0:
            turns = turns or len(waiting)
            source, undecided = waiting.popleft()
            own = share(resources, max(1 / turns, _LEAST_SECONDS / left))
            found, undecided = self._ask(query, source, undecided, own)
            counts.reached[source] += len(found)
            if query.budget is not None:
                proved.append(Pairs.of(source, found, 1))
                check_fits(held := held + len(found), resources)
            if len(undecided):
                waiting.append((source, undecided))
            turns -= 1
        sources = np.repeat([each for each, _ in waiting], [len(rest) for _, rest in waiting] or 0)
        vertices = np.concatenate([sources[:0], *(rest for _, rest in waiting)])
        pairs = Pairs.joined([*proved, Pairs.of(sources, vertices)])
        # These paths are not known, so they may touch all that their source reaches.
        unknown = np.bincount(pairs.sources[len(proved[0].loads) :], minlength=query.n)
        pairs.loads[:] += unknown[pairs.sources] * (pairs.loads > 0)
        return ReachCounts(counts.reached, pairs)

    def _ask(
        self, query: Query, source: int, undecided: Ids, resources: Resources
    ) -> tuple[Ids, Ids]:
        """Returns which `undecided` vertices the source reaches, and which stay open."""
        wanted = None
        if self.batches is not None and undecided[0] != ANYONE:
            wanted = np.zeros(query.n, np.bool_)
            wanted[undecided] = True
        one = replace(
            query,
            problem="walk" if query.walks else "reach",
            output="reach",
            sources=np.array([source], np.int32),
            settle="reached",
            budget=None,
            wanted=wanted,
        )
        self._queries += 1
        try:
            solution = self._reach(one, resources)
        except TimeoutError:
            return undecided[:0], undecided
        self._work = merge_stats(
            [self._work, solution], Solution(exact=self._work.exact and solution.exact)
        )
        found = solution.reached.vertices
        left = found[:0] if solution.undecided is None else solution.undecided.vertices
        if undecided[0] != ANYONE:
            found, left = np.intersect1d(found, undecided), np.intersect1d(left, undecided)
        return found, np.setdiff1d(left, found)
