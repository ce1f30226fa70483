"""Candidates, and the best path proved so far for each answer."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from rrx.algorithms.engine.plan import Plan, Route
from rrx.arrays import Ids, Mask, Ticks, run_starts
from rrx.clock import NO_LIMIT


@dataclass(frozen=True)
class Batch:
    """Each candidate asks: does a path of just `hops` arcs end with the event?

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
        """With one more hop for the rows just refuted."""
        return type(self)(self.groups, self.events, self.hops + rows)


class Ledger:
    def __init__(self, plan: Plan, groups: int, most_hops: int, ranks: Ticks | None = None) -> None:
        """`ranks` orders the events for the objective `waiting`."""
        self.plan, self.most_hops, self._ranks = plan, most_hops, ranks
        self.major = np.full(groups, NO_LIMIT)
        self.minor = np.zeros(groups, np.int64)
        self.events = np.zeros(groups, np.int32)
        self.hops = np.zeros(groups, np.int32)  # 0: no path yet
        self.sieved = np.zeros(groups, np.bool_)
        self.routes: dict[int, Route] = {}  # by last event, where a search gave the path

    def cost(self, batch: Batch) -> tuple[Ticks, Ticks]:
        """What the objective compares first, and what second."""
        hops = batch.hops.astype(np.int64)
        if self._ranks is not None:
            return self._ranks[batch.events], hops
        arrivals = self.plan.arrivals(batch.events)
        return (hops, arrivals) if self.plan.query.objective == "hops" else (arrivals, hops)

    def worthwhile(self, batch: Batch) -> Batch:
        """The candidates that could still beat their group's best."""
        if not len(batch):
            return batch
        major, minor = self.cost(batch)
        best, settle = self.major[batch.groups], self.plan.query.settle
        better = best == NO_LIMIT if settle == "reached" else major < best
        if settle == "all":
            better |= (major == best) & (minor < self.minor[batch.groups])
        return batch[better & (batch.hops <= self.most_hops)]

    def in_order(self, batch: Batch) -> Batch:
        """By group, and best first within each."""
        if (batch.groups[1:] > batch.groups[:-1]).all():
            return batch
        major, minor = self.cost(batch)
        return batch[np.lexsort((minor, major, batch.groups))]

    def record(self, found: Batch) -> None:
        found = self.in_order(self.worthwhile(found))
        if len(found):
            best = found[run_starts(found.groups)]
            self.major[best.groups], self.minor[best.groups] = self.cost(best)
            self.events[best.groups], self.hops[best.groups] = best.events, best.hops
