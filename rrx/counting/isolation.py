"""The problem `isolate`: a greedy choice of the separators that cut off the most.

A vertex's *gain* is how far the count falls without it. A pair survives if its known path avoids
the vertex, so the loads (see `Pairs`) bound the gain, and only sources with a path through the
vertex need a new count. Vertices are tried in order of estimated gain, until no estimate beats the
best gain. The estimate is the bound less the vertex's *slack*, by which the bound exceeded its gain
when last counted. The slack fades, as a gain can grow when another way is closed. With given
sources, `GroupTests` rule out most vertices without a count of their own. Pairs that a short search
leaves open count as reached until the choice is made; then all are settled.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from rrx.arrays import Ids, Mask, Offsets
from rrx.counting.group_tests import group_tests
from rrx.counting.pairs import ANYONE, Pairs
from rrx.counting.reach_counter import ReachCounter, share
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Counts, Solution

_CHOOSING_SHARE = 0.5  # of a round's time; the rest is for the count
_SLACK_KEPT = 0.8  # from one round to the next


def choose(
    counter: ReachCounter,
    query: Query,
    everything: Pairs,
    resources: Resources,
    candidates: Mask | None,
) -> Solution:
    """The solution of an `isolate` query. It ends early at the limit, or if none is reached."""
    assert query.budget is not None
    rounds = min(query.budget, query.n)
    # Early counts are the hardest, and there may be fewer rounds than the budget allows.
    pairs = counter.count(query, everything, share(resources, (rounds + 1) ** -0.5)).pairs
    greedy = _Greedy(counter, query, pairs, candidates)
    rows, before = [], greedy.reached()
    for done in range(rounds):
        vertex = greedy.isolate_next(share(resources, (rounds - done) ** -0.5))
        if vertex is None:
            break
        rows.append((vertex, greedy.reached(), greedy.at_most()))
    vertices, reached, at_most = np.array(rows, np.int64).reshape(-1, 3).T
    reached = np.maximum.accumulate(reached[::-1])[::-1]  # a later count holds for earlier ones
    bound = _shown(query, at_most) if greedy.was_cut_short else None
    counts = Counts(vertices.astype(np.int32), _shown(query, reached), bound)
    solution = replace(counter.total_work(), counts=counts)
    solution.stats["reached_before"] = _shown(query, max(before, int(reached.max(initial=0))))
    solution.stats["candidates_counted"] = greedy.counted
    solution.stats["group_tests"] = greedy.tested
    return solution


def _shown(query: Query, count: Any) -> Any:
    """Returns a count as the user sees it: without given sources, averaged over all vertices."""
    return count / max(query.n, 1) if query.sources is None else count


class _Greedy:
    """The separators chosen so far, and the pairs that are still connected without them."""

    def __init__(
        self, counter: ReachCounter, query: Query, pairs: Pairs, candidates: Mask | None
    ) -> None:
        self._may_choose = True if candidates is None else candidates
        self._counter, self._query, self._pairs = counter, query, pairs
        self._slack = np.zeros(query.n, np.int64)
        self.counted = self.tested = 0
        self.was_cut_short = not pairs.loads.all()  # the time limit cut a count or a choice short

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
        """Adds the best separator and returns it, or None if none has a gain or the time is up."""
        if resources.watch.remaining() <= 0:
            self.was_cut_short |= bool(self.at_most())
            return None
        if (best := self._best(share(resources, _CHOOSING_SHARE))) is None:
            return None
        vertex, pairs = best
        if not pairs.loads.all():
            pairs = self._without(vertex, pairs, resources, quick=False)
        self._query, self._pairs = self._blocking(vertex), pairs
        self.was_cut_short |= not pairs.loads.all()
        return vertex

    def _best(self, resources: Resources) -> tuple[int, Pairs] | None:
        bounds, before = self._bounds() * self._may_choose, self._size(self._pairs.vertices)
        self._slack = (_SLACK_KEPT * self._slack).astype(np.int64)
        estimate, candidates = np.maximum(bounds - self._slack, 1), np.flatnonzero(bounds)
        best, best_gain = None, 0
        candidates = candidates[np.argsort(-estimate[candidates], kind="stable")].astype(np.int32)
        groups = group_tests(self._counter.batches, self._query, self._pairs, resources)
        for at, vertex in enumerate(candidates.tolist()):
            if best is not None and estimate[vertex] <= best_gain:
                break
            if best is not None and groups is not None:
                if groups.bounds[vertex] > best_gain:
                    rest = candidates[at:]
                    groups.tighten(rest[estimate[rest] > best_gain], best_gain, resources)
                if groups.bounds[vertex] <= best_gain:
                    continue
            pairs = self._without(vertex, self._pairs, resources, quick=True)
            gain = before - self._size(pairs.vertices)
            self._slack[vertex] = bounds[vertex] - gain
            self.counted += 1
            if best is None or gain > best_gain:
                best, best_gain = (vertex, pairs), gain
            if resources.watch.remaining() <= 0:
                self.was_cut_short = True
                break
        self.tested += 0 if groups is None else groups.tests
        return best

    def _size(self, vertices: Ids) -> int:
        if self._query.sources is None:
            return len(vertices)
        is_reached = np.zeros(self._query.n + 1, np.bool_)  # the last place is that of ANYONE
        is_reached[vertices], is_reached[self._query.sources] = True, False
        return int(np.count_nonzero(is_reached))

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
        fresh = self._counter.count(self._blocking(vertex), pairs.take(again), resources, quick)
        return Pairs.joined([pairs.take(~again), fresh.pairs])
