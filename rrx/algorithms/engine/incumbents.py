"""Batches of candidates, and the *incumbent* of each answer: the best path proved so far."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from rrx.algorithms.engine.plan import Plan, Witness
from rrx.arrays import Ids, Mask, Ticks, run_starts
from rrx.clock import NO_LIMIT


@dataclass(frozen=True)
class Batch:
    """Candidates, each of which asks whether a path of just `hops` arcs ends with the event.

    No shorter one does. A *group* is one answer: a vertex of `reach`, or the one best path.
    """

    groups: Ids
    events: Ids
    hops: Ids

    def __len__(self) -> int:
        return len(self.events)

    def __getitem__(self, rows: NDArray[Any] | slice) -> Self:
        return type(self)(self.groups[rows], self.events[rows], self.hops[rows])

    def __add__(self, other: Self) -> Self:
        columns = zip(vars(self).values(), vars(other).values(), strict=True)
        return type(self)(*map(np.concatenate, columns))

    def lengthened(self, rows: Mask) -> Self:
        """Returns the batch with one more hop for the `rows`, which have just been refuted."""
        return type(self)(self.groups, self.events, self.hops + rows)


class Incumbents:
    """The cost, last event and hops of the best path that is known for each group."""

    def __init__(self, plan: Plan, groups: int, most_hops: int, ranks: Ticks | None = None) -> None:
        """Starts with no path.

        `ranks` orders events by an objective's costs before the hops. No path counts that ends with
        an event of rank NO_LIMIT.
        """
        self.plan, self.most_hops, self._ranks = plan, most_hops, ranks
        self.major = np.full(groups, NO_LIMIT)
        self.minor = np.zeros(groups, np.int64)
        self.events = np.zeros(groups, np.int32)
        self.hops = np.zeros(groups, np.int32)  # 0: no path yet
        self.sieved = np.zeros(groups, np.bool_)
        self.witnesses: dict[int, Witness] = {}  # by last event, where a search gave the path

    def cost(self, batch: Batch) -> tuple[Ticks, Ticks]:
        """Returns what the objective compares first, and what second."""
        hops = batch.hops.astype(np.int64)
        if self._ranks is not None:
            return self._ranks[batch.events], hops
        major, minor = self.plan.objective.ordered(self.plan.arrivals(batch.events), hops)
        return major, minor

    def worthwhile(self, batch: Batch) -> Batch:
        """Returns the candidates that could still beat their group's incumbent."""
        if not len(batch):
            return batch
        major, minor = self.cost(batch)
        best, settle = self.major[batch.groups], self.plan.query.settle
        better = best == NO_LIMIT if settle == "reached" else major < best
        if settle == "all":
            better |= (major == best) & (minor < self.minor[batch.groups])
        return batch[better & (major < NO_LIMIT) & (batch.hops <= self.most_hops)]

    def in_order(self, batch: Batch) -> Batch:
        """Returns the batch sorted by group, and best first within each."""
        if (batch.groups[1:] > batch.groups[:-1]).all():
            return batch
        major, minor = self.cost(batch)
        return batch[np.lexsort((minor, major, batch.groups))]

    def record(self, found: Batch) -> None:
        """Takes candidates that are proved, and keeps the best of each group."""
        found = self.in_order(self.worthwhile(found))
        if len(found):
            best = found[run_starts(found.groups)]
            self.major[best.groups], self.minor[best.groups] = self.cost(best)
            self.events[best.groups], self.hops[best.groups] = best.events, best.hops
