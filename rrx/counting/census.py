"""Finds out whom each of many sources reaches alone."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rrx.arrays import Ids
from rrx.counting.convoys import Convoys
from rrx.counting.tally import ANYONE, Pairs, Tally, check_fits
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution, after

Reach = Callable[[Query, Resources], Solution]

_LEAST_SECONDS = 0.02  # of a source's turn: a shorter one would go into setting up


def share(resources: Resources, part: float) -> Resources:
    """The same resources, for that part of the time left."""
    return replace(resources, watch=resources.watch.share(part))


class Census:
    """Asks an algorithm about one source at a time, and keeps account of its work and risk."""

    def __init__(self, reach: Reach, convoys: Convoys | None) -> None:
        self._reach, self._convoys = reach, convoys
        self._work, self._queries = Solution(), 0

    def account(self) -> Solution:
        """An empty solution that is charged with all queries so far."""
        return replace(self._work, stats=self._work.stats | {"single_queries": self._queries})

    def take(self, query: Query, among: Pairs, resources: Resources, quick: bool = False) -> Tally:
        """Settles the pairs `among`, outside which their sources reach nothing, as time allows.

        `quick` leaves open what the convoys do, if there are any.
        """
        pairs = Pairs.of(among.sources, among.vertices)
        tally = Tally(np.zeros(query.n, np.int64), pairs)
        if self._convoys is not None and len(pairs.sources):
            tally = self._convoys.tally(query, pairs, resources, quick)
            if quick and self._convoys.fits:
                return tally
        if not tally.is_open or resources.watch.remaining() <= 0:
            return tally
        return self._one_by_one(query, tally, resources)

    def _one_by_one(self, query: Query, tally: Tally, resources: Resources) -> Tally:
        """Each open source gets an equal share of the time left, and again if some is to spare."""
        is_open = tally.pairs.loads == 0
        proved = [tally.pairs.take(~is_open)]
        waiting = deque(tally.pairs.take(is_open).by_source())
        turns, held = 0, len(tally.pairs.loads)
        while waiting and (left := resources.watch.remaining()) > 0:
            turns = turns or len(waiting)
            source, doubtful = waiting.popleft()
            own = share(resources, max(1 / turns, _LEAST_SECONDS / left))
            found, doubtful = self._ask(query, source, doubtful, own)
            tally.reached[source] += len(found)
            if query.budget is not None:
                proved.append(Pairs.of(source, found, 1))
                check_fits(held := held + len(found), resources)
            if len(doubtful):
                waiting.append((source, doubtful))
            turns -= 1
        sources = np.repeat([each for each, _ in waiting], [len(rest) for _, rest in waiting] or 0)
        vertices = np.concatenate([sources[:0], *(rest for _, rest in waiting)])
        pairs = Pairs.joined([*proved, Pairs.of(sources, vertices)])
        # These paths are not known, so they may touch all that their source reaches.
        unknown = np.bincount(pairs.sources[len(proved[0].loads) :], minlength=query.n)
        pairs.loads[:] += unknown[pairs.sources] * (pairs.loads > 0)
        return Tally(tally.reached, pairs)

    def _ask(
        self, query: Query, source: int, doubtful: Ids, resources: Resources
    ) -> tuple[Ids, Ids]:
        """Those of the `doubtful` vertices that the source reaches, and those that stay open."""
        wanted = None
        if self._convoys is not None and doubtful[0] != ANYONE:
            wanted = np.zeros(query.n, np.bool_)
            wanted[doubtful] = True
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
            return doubtful[:0], doubtful
        self._work = after(
            [self._work, solution], Solution(exact=self._work.exact and solution.exact)
        )
        found = solution.reached.vertices
        left = found[:0] if solution.undecided is None else solution.undecided.vertices
        if doubtful[0] != ANYONE:
            found, left = np.intersect1d(found, doubtful), np.intersect1d(left, doubtful)
        return found, np.setdiff1d(left, found)
