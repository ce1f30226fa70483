"""Chooses separators one at a time, each time the one that seems to cut off the most.

A vertex's *gain* is how far the count falls without it. A pair survives if its known path avoids
the vertex, so the loads bound the gain, and only sources with a path through the vertex need a new
count. Candidates are counted in order of promise, until none promises more than the best has
gained. Two things are guesses. A candidate's *slack*, by which the bound exceeded its gain when
last counted, is taken off its promise in later rounds. It fades, as gains are not submodular: one
can grow when another route is closed. And pairs that a short search leaves open count as reached,
until the choice is made: then all are settled.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from rrx.arrays import Ids, Offsets
from rrx.counting.census import Census, share
from rrx.counting.tally import ANYONE, Pairs
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Counts, Solution

_CHOOSING_SHARE = 0.5  # of a round's time; the rest is for the count
_SLACK_KEPT = 0.8  # from one round to the next


def choose(census: Census, query: Query, everything: Pairs, resources: Resources) -> Solution:
    """The solution of an `isolate` query. It ends early at the limit, or if none is reached."""
    assert query.budget is not None
    rounds = min(query.budget, query.n)
    # Early counts are the hardest, and there may be fewer rounds than the budget allows.
    pairs = census.take(query, everything, share(resources, (rounds + 1) ** -0.5)).pairs
    greedy = _Greedy(census, query, pairs)
    rows, before = [], greedy.reached()
    for done in range(rounds):
        vertex = greedy.isolate_next(share(resources, (rounds - done) ** -0.5))
        if vertex is None:
            break
        rows.append((vertex, greedy.reached(), greedy.at_most()))
    vertices, reached, at_most = np.array(rows, np.int64).reshape(-1, 3).T
    reached = np.maximum.accumulate(reached[::-1])[::-1]  # a later count holds for earlier ones
    bound = _shown(query, at_most) if greedy.was_hurried else None
    counts = Counts(vertices.astype(np.int32), _shown(query, reached), bound)
    solution = replace(census.account(), counts=counts)
    solution.stats["reached_before"] = _shown(query, max(before, int(reached.max(initial=0))))
    solution.stats["candidates_counted"] = greedy.counted
    return solution


def _shown(query: Query, count: Any) -> Any:
    """Without given sources, an average over all vertices."""
    return count / max(query.n, 1) if query.sources is None else count


class _Greedy:
    def __init__(self, census: Census, query: Query, pairs: Pairs) -> None:
        self._census, self._query, self._pairs = census, query, pairs
        self._slack = np.zeros(query.n, np.int64)
        self.counted = 0
        self.was_hurried = not pairs.loads.all()  # the time limit cut a count or a choice short

    def reached(self) -> int:
        """The proved pairs, or the vertices that given sources reach between them."""
        return self._size(self._pairs.vertices[self._pairs.loads > 0])

    def at_most(self) -> int:
        query, vertices = self._query, self._pairs.vertices
        if not (unknown := int(np.count_nonzero(vertices == ANYONE))):
            return self._size(vertices)
        free = int(np.count_nonzero(query.ends()))
        return len(vertices) + unknown * (free - 2) if query.sources is None else free

    def isolate_next(self, resources: Resources) -> int | None:
        """The vertex, or None if none has a gain or the time is up."""
        if resources.watch.remaining() <= 0:
            self.was_hurried |= bool(self.at_most())
            return None
        if (best := self._best(share(resources, _CHOOSING_SHARE))) is None:
            return None
        vertex, pairs = best
        if not pairs.loads.all():
            pairs = self._without(vertex, pairs, resources, quick=False)
        self._query, self._pairs = self._blocking(vertex), pairs
        self.was_hurried |= not pairs.loads.all()
        return vertex

    def _best(self, resources: Resources) -> tuple[int, Pairs] | None:
        bounds, before = self._bounds(), self._size(self._pairs.vertices)
        self._slack = (_SLACK_KEPT * self._slack).astype(np.int64)
        promise, candidates = np.maximum(bounds - self._slack, 1), np.flatnonzero(bounds)
        best, best_gain = None, 0
        for vertex in candidates[np.argsort(-promise[candidates], kind="stable")].tolist():
            if best is not None and promise[vertex] <= best_gain:
                break
            pairs = self._without(vertex, self._pairs, resources, quick=True)
            gain = before - self._size(pairs.vertices)
            self._slack[vertex] = bounds[vertex] - gain
            self.counted += 1
            if best is None or gain > best_gain:
                best, best_gain = (vertex, pairs), gain
            if resources.watch.remaining() <= 0:
                self.was_hurried = True
                break
        return best

    def _size(self, vertices: Ids) -> int:
        if self._query.sources is None:
            return len(vertices)
        return len(np.setdiff1d(vertices, self._query.sources))

    def _bounds(self) -> Offsets:
        n = self._query.n
        _, vertices, loads = self._pairs.take(self._pairs.vertices != ANYONE)
        bounds = np.bincount(vertices, np.maximum(loads, 1), n).astype(np.int64)
        if self._query.sources is None:
            return bounds + np.bincount(self._pairs.sources, minlength=n)
        bounds[self._query.sources] = 0
        return bounds

    def _blocking(self, vertex: int) -> Query:
        blocked = self._query.blocked.copy()
        blocked[vertex] = True
        return replace(self._query, blocked=blocked)

    def _without(self, vertex: int, pairs: Pairs, resources: Resources, quick: bool) -> Pairs:
        """Counts again for each source with an open pair, or with a path through the vertex."""
        stale, is_inner = np.zeros(self._query.n, np.bool_), pairs.loads > 1
        stale[pairs.sources[(pairs.loads == 0) | (is_inner & (pairs.vertices == vertex))]] = True
        pairs = pairs.take((pairs.sources != vertex) & (pairs.vertices != vertex))
        again = stale[pairs.sources]
        fresh = self._census.take(self._blocking(vertex), pairs.take(again), resources, quick)
        return Pairs.joined([pairs.take(~again), fresh.pairs])
