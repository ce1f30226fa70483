"""Bounds the gains of `isolate` from given sources, by taking out many candidates at once.

Only a vertex that lies on all paths to another can cut it off. So a *group test* takes out a group
of candidates and looks for new paths to the vertices behind them. Each path found clears every
candidate that it avoids, in the group or not.
"""

from dataclasses import replace

import numpy as np

from rrx.arrays import Ids
from rrx.counting.pairs import ANYONE, Pairs
from rrx.counting.source_batches import SourceBatches
from rrx.native.common.thresholds import threshold
from rrx.native.engine.many_sources.dominators import BYTES_PER_VERTEX, Dominators
from rrx.query import Query
from rrx.resources import Resources

_FEWEST_CANDIDATES = 8  # fewer are sooner counted one by one
_FIRST_STRIDE = 4
_GOOD_YIELD = 4  # candidates that a test must clear for the next one to follow at once


def group_tests(
    batches: SourceBatches | None, query: Query, pairs: Pairs, resources: Resources
) -> "GroupTests | None":
    """Returns the tests, if the sources are one outbreak whose batches have all had their turn."""
    if query.sources is None or batches is None or not batches.fits:
        return None
    if (pairs.vertices == ANYONE).any() or 2 * BYTES_PER_VERTEX * query.n > resources.free_memory():
        return None
    try:
        return GroupTests(batches, query, pairs)
    except MemoryError:
        return None


class GroupTests:
    """The bounds on the gains in one round of `isolate`, which each test tightens."""

    def __init__(self, batches: SourceBatches, query: Query, pairs: Pairs) -> None:
        """Starts with no bound. `pairs` has all that the query's sources may reach."""
        self._batches, self._query = batches, query
        self._pairs = pairs
        self._reached = np.zeros(query.n, np.bool_)
        self._reached[self._pairs.vertices] = True
        if query.sources is not None:
            self._reached[query.sources] = False
        self._dominators = Dominators(query.n)
        # For each candidate, how many of the vertices with no known path it may cut off.
        self._others = np.full(query.n, np.count_nonzero(self._reached))
        self._stride = _FIRST_STRIDE
        self.bounds, self.tests = self._others.copy(), 0

    def tighten(self, candidates: Ids, gain: int, resources: Resources) -> None:
        """Tests groups of the `candidates` that may beat `gain`, while that clears many."""
        live = candidates[self.bounds[candidates] > gain]
        while len(live) >= threshold(_FEWEST_CANDIDATES, 2) and resources.watch.remaining() > 0:
            if not self.tests:
                self._test(live[:0], resources)
                live = live[self.bounds[live] > gain]
                continue
            # Candidates of like rank tend to stand in for each other, so they are kept apart.
            self._stride = min(self._stride, len(live) // 2)
            group = live[self.tests % self._stride :: self._stride]
            self._test(group, resources)
            tried, live = len(live), live[self.bounds[live] > gain]
            if 4 * (cleared := tried - len(live)) < len(group):
                self._stride *= 2
            elif cleared > len(group):
                self._stride = max(self._stride // 2, 2)
            if cleared < _GOOD_YIELD:
                return

    def _test(self, group: Ids, resources: Resources) -> None:
        in_group = np.zeros(self._query.n, np.bool_)
        in_group[group] = True
        unknown = self._reached & ~self._dominators.has_path()
        targets = (unknown | self._dominators.behind(in_group)) & ~in_group
        query = replace(self._query, blocked=self._query.blocked | in_group)
        wanted = self._pairs.take(targets[self._pairs.vertices])
        wanted = Pairs.of(wanted.sources, wanted.vertices)
        left = self._batches.count(query, wanted, resources, True, self._dominators).pairs
        self.tests += 1
        # A vertex that stays open counts as reached, as it would in a candidate's own count.
        still_unknown = self._reached & ~self._dominators.has_path()
        self._others = np.minimum(self._others, np.count_nonzero(still_unknown))
        still_unknown[left.vertices] = False
        self._others[group] = np.minimum(self._others[group], np.count_nonzero(still_unknown))
        self.bounds = self._dominators.dominated(self._reached) + self._others
