"""Chooses separators one at a time, each time the one that seems to cut off the most.

A vertex's *gain* is how far the count falls without it. A pair survives if its known path avoids
the vertex, so the loads bound the gain, and only sources with a path through the vertex need a new
count. Candidates are counted in order of promise, until none promises more than the best has
gained. A candidate's *slack*, by which the bound exceeded its gain when last counted, is taken off
its promise in later rounds. That is the lazy part, and a guess: gains are not submodular.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from rrx.arrays import Ids, Offsets
from rrx.counting.census import Census
from rrx.counting.tally import ANYONE, Pairs
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Counts, Solution

_COUNT_SHARE = 0.25  # of a round's time, the most for one count


def choose(census: Census, query: Query, resources: Resources) -> Solution:
    """The solution of an `isolate` query. It ends before its budget once nothing is reached."""
    assert query.budget is not None
    rounds = min(query.budget, query.n)
    greedy = _Greedy(census, query, _share(resources, 1 / (rounds + 1)))
    rows, timed_out = [], not greedy.pairs.loads.all()
    for done in range(rounds):
        vertex, hurried = greedy.isolate_next(_share(resources, 1 / (rounds - done)))
        timed_out |= hurried
        if vertex is None:
            break
        rows.append((vertex, greedy.count(greedy.pairs), greedy.at_most()))
    vertices, reached, at_most = np.array(rows, np.int64).reshape(-1, 3).T
    bound = _shown(query, at_most) if timed_out else None
    counts = Counts(vertices.astype(np.int32), _shown(query, reached), bound)
    solution = replace(census.account(), counts=counts)
    solution.stats |= {
        "reached_before": _shown(query, greedy.before),
        "candidates_counted": greedy.counted,
    }
    return solution


def _shown(query: Query, count: Any) -> Any:
    """Without given sources, an average over all vertices."""
    return count / max(query.n, 1) if query.sources is None else count


def _share(resources: Resources, part: float) -> Resources:
    return replace(resources, watch=resources.watch.share(part))


class _Greedy:
    def __init__(self, census: Census, query: Query, resources: Resources) -> None:
        self._census, self._query = census, query
        self._slack = np.zeros(query.n, np.int64)
        sources = np.arange(query.n, dtype=np.int32) if query.sources is None else query.sources
        sources = sources[~query.blocked[sources]]
        self.pairs = census.take(query, sources, resources, Pairs.of(sources)).pairs
        self.before, self.counted = self.count(self.pairs), 0

    def count(self, pairs: Pairs) -> int:
        """The proved pairs, or the vertices that given sources reach between them."""
        return self._size(pairs.vertices[pairs.loads > 0])

    def at_most(self) -> int:
        query, vertices = self._query, self.pairs.vertices
        if not (vertices == ANYONE).any():
            return self._size(vertices)
        free = int(np.count_nonzero(query.ends()))
        unknown = int(np.count_nonzero(vertices == ANYONE))
        return len(vertices) + unknown * (free - 2) if query.sources is None else free

    def isolate_next(self, resources: Resources) -> tuple[int | None, bool]:
        """The vertex, if one has a gain, and whether the time limit had a say in the round."""
        bounds, before = self._bounds(), self._size(self.pairs.vertices)
        promise = np.maximum(bounds - self._slack, 1)
        candidates = np.flatnonzero(bounds)
        best: tuple[int, Pairs] | None = None
        best_gain, hurried = 0, False
        for vertex in candidates[np.argsort(-promise[candidates], kind="stable")].tolist():
            if best is not None and promise[vertex] <= best_gain:
                break
            if best is not None and resources.watch.remaining() <= 0:
                hurried = True
                break
            pairs = self._without(vertex, _share(resources, _COUNT_SHARE))
            hurried |= not pairs.loads.all()
            gain = before - self._size(pairs.vertices)
            self._slack[vertex] = bounds[vertex] - gain
            self.counted += 1
            if best is None or gain > best_gain:
                best, best_gain = (vertex, pairs), gain
        if best is None:
            return None, hurried
        self._query, self.pairs = self._blocking(best[0]), best[1]
        return best[0], hurried

    def _size(self, vertices: Ids) -> int:
        if self._query.sources is None:
            return len(vertices)
        return len(np.setdiff1d(vertices, self._query.sources))

    def _bounds(self) -> Offsets:
        n = self._query.n
        sources, vertices, loads = self.pairs.take(self.pairs.vertices != ANYONE)
        bounds = np.bincount(vertices, np.maximum(loads, 1), n).astype(np.int64)
        if self._query.sources is None:
            return bounds + np.bincount(sources, minlength=n)
        bounds[self._query.sources] = 0
        return bounds

    def _blocking(self, vertex: int) -> Query:
        blocked = self._query.blocked.copy()
        blocked[vertex] = True
        return replace(self._query, blocked=blocked)

    def _without(self, vertex: int, resources: Resources) -> Pairs:
        pairs = self.pairs
        stale = np.zeros(self._query.n, np.bool_)
        stale[
            pairs.sources[(pairs.loads == 0) | ((pairs.vertices == vertex) & (pairs.loads > 1))]
        ] = True
        stale[vertex] = False
        pairs = pairs.take((pairs.sources != vertex) & (pairs.vertices != vertex))
        again = stale[pairs.sources]
        sources = np.flatnonzero(stale).astype(np.int32)
        fresh = self._census.take(self._blocking(vertex), sources, resources, pairs.take(again))
        return Pairs.joined([pairs.take(~again), fresh.pairs])
