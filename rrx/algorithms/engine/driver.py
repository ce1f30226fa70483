"""Takes candidates best first, in batches that grow, until every answer is settled."""

from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from itertools import chain

import numpy as np

from rrx.algorithms.engine.candidates import Candidates
from rrx.algorithms.engine.certificates import RELAXATION_EFFORT, Certifier
from rrx.algorithms.engine.ledger import Batch, Ledger
from rrx.algorithms.engine.plan import Plan
from rrx.algorithms.engine.returns import Returns
from rrx.algorithms.engine.sieving.algebra import MOST_HOPS, Sieve
from rrx.algorithms.engine.timeouts import least_cost
from rrx.arrays import Ids, Ticks
from rrx.clock import NO_LIMIT
from rrx.errors import MemoryLimitError
from rrx.native.common.thresholds import threshold

GROWTH = 4
FIRST_EFFORT = 2**8  # search steps a candidate
PARKING_EFFORT = 2**14  # harder candidates wait until the easy ones of all answers are done
MOST_EFFORT = 2**50
# The sieve takes over once it costs a few times what the search has wasted, so that neither
# can hold up the other for long. A step takes as long as 20 or 30 products.
PRODUCTS_PER_STEP = 100
# Beyond its limit on k the sieve can find paths, but never rule a candidate out.
PRODUCTS_PER_STEP_UNLIMITED = 4
FREE_PRODUCTS = 2**22
# The methods for long paths take over once the search has wasted what their network costs.
STEPS_PER_UNFOLDED_ARC = 0.5
LEAST_HANDOVER_STEPS = 2**18
LONG_STEPS_PER_STEP = 5  # their steps are the shorter ones
_MEMORY_SHARES = 1, 1 / 4, 1 / 16  # of the free memory, tried in turn while allocations fail
SIEVE_SHARE = 1 / 16  # of their steps count as wasted, which gives the sieve about half their time


class Decider:
    """The sieve alone, or the search with the sieve behind it."""

    def __init__(
        self, plan: Plan, answers: int, search: bool, prune: bool = False, keep_routes: bool = False
    ) -> None:
        self.sieve = Sieve(plan, answers, Returns(plan) if prune else None)
        self.most_hops = plan.query.max_hops
        if not search and self.most_hops > MOST_HOPS and not self.sieve.walks_are_paths:
            self.most_hops = plan.longest_path()
            if self.most_hops > MOST_HOPS:
                raise MemoryLimitError(
                    f"k is too large for the sieve: paths of up to {self.most_hops + 1} vertices "
                    f"need a state of 2^{self.most_hops} values, which cannot fit in memory or be "
                    f"summed in passes. Its limit is k={MOST_HOPS + 1}; algorithm=auto has none."
                )
        query = plan.query
        keep_routes |= query.output == "path"
        self._certifier = Certifier(plan, keep_routes) if search else None
        self.trusts_walks = query.walks or (
            search and not keep_routes and query.output == "reach" and plan.shortcuts_are_paths()
        )

    def steps(self, effort: int) -> int:
        """The most that the searches spend on one candidate."""
        return effort * (RELAXATION_EFFORT if self.sieve.plan.shortest else 1)

    @property
    def wasted_steps(self) -> int:
        return 0 if self._certifier is None else self._certifier.failed_steps

    def settle(self, batch: Batch, ledger: Ledger, effort: int) -> Batch:
        """Returns the candidates that need more effort."""
        if self.trusts_walks or not len(batch):
            ledger.record(batch)
            return batch[:0]
        if self._certifier is None:
            return self.sieve.settle(batch, ledger)
        before = self._certifier.failed_steps
        batch = self._certifier.settle(batch, ledger, effort)
        return self.sieve_after(self._certifier.failed_steps - before, batch, ledger)

    def sieve_after(self, wasted: float, batch: Batch, ledger: Ledger) -> Batch:
        """Gives the sieve its turn, after a search has wasted so many steps."""
        unlimited = self.sieve.plan.shortest and self.most_hops > MOST_HOPS
        rate = PRODUCTS_PER_STEP_UNLIMITED if unlimited else PRODUCTS_PER_STEP
        with suppress(MemoryError):  # the searches go on alone
            return self.sieve.settle(batch, ledger, FREE_PRODUCTS + rate * wasted)
        return ledger.worthwhile(batch)


class Driver:
    def __init__(self, plan: Plan, search: bool, prune: bool = True) -> None:
        """`prune` lets the marks, and so the cones, depend on the free memory."""
        self.plan, self.candidates = plan, Candidates(plan)
        self.ledger = self.candidates.ledger
        self.decider = Decider(plan, self.candidates.answers, search, prune)
        self.ledger.most_hops = self.decider.most_hops
        self.pending: list[Batch] = []  # in the order taken, so best first
        self._parked = np.zeros(len(self.ledger.hops), np.bool_)
        self._may_hand_over = search and plan.shortest and self.candidates.by_vertex
        self._handed_over = False

    def settle(self) -> Generator[int, None, None]:
        """Settles everything. Yields before each round the search steps that it may take."""
        for steps in chain(self.settle_easy(), self._settle_hard()):
            yield steps
            if self._is_worth_handing_over():
                yield from self._settle_long()
                yield from self._settle_hard()  # what they had no memory for
                return

    def settle_easy(self) -> Iterator[int]:
        """Reads on past a hard candidate, since a later path bounds what is left to decide."""
        width = 1
        while len(self.candidates.open):
            batch = self.ledger.worthwhile(self.candidates.take(width))
            self.pending.append(batch)
            if not self.decider.trusts_walks:
                yield int(batch.hops.sum(dtype=np.int64))
            batch = self.decider.settle(batch, self.ledger, effort := FIRST_EFFORT)
            later = self._parked[batch.groups]
            first, behind = batch[~later], batch[later]
            while len(first) and (effort := effort * GROWTH) <= PARKING_EFFORT:
                self.pending[-1] = first + behind
                yield self.decider.steps(effort) * len(first)
                first = self.decider.settle(first, self.ledger, effort)
            self._parked[first.groups] = True
            self.pending[-1:] = [first + behind] if len(first) or len(behind) else []
            self.candidates.close_settled()
            width *= GROWTH

    def _settle_hard(self) -> Iterator[int]:
        effort = PARKING_EFFORT
        while self.pending:
            effort = min(effort * GROWTH, MOST_EFFORT)
            yield self.decider.steps(effort) * len(self.pending[0])
            stuck = np.zeros_like(self._parked)
            for index, batch in enumerate(self.pending):
                batch = self.ledger.worthwhile(batch)
                behind = stuck[batch.groups]
                left = self.decider.settle(batch[~behind], self.ledger, effort)
                stuck[left.groups] = True
                self.pending[index] = left + batch[behind]
            self.pending = [batch for batch in self.pending if len(batch)]

    def _is_worth_handing_over(self) -> bool:
        if not self._may_hand_over or not self.decider.wasted_steps:
            return False
        events, last = self.plan.events, len(self.plan.events.heads) - 1
        if not len(self.candidates.open):
            last = max(int(batch.events.max(initial=0)) for batch in self.pending)
        cost = LEAST_HANDOVER_STEPS + STEPS_PER_UNFOLDED_ARC * int(events.arc_starts[last + 1])
        return self.decider.wasted_steps >= threshold(int(cost), 0)

    def _settle_long(self) -> Iterator[int]:
        """Hands all open candidates to the methods for long paths, as far as memory allows."""
        batch = self.ledger.worthwhile(sum(self.pending, self.candidates.peek_all()))
        self.candidates.open, self._handed_over = self.candidates.open[:0], True
        self.pending = [batch]
        for share in _MEMORY_SHARES:
            with suppress(MemoryError):
                if len(self.pending[0]):
                    yield from self._schedule(share)
                self.pending = []
                return

    def _schedule(self, memory_share: float) -> Iterator[int]:
        from rrx.algorithms.engine.long_paths.scheduler import Scheduler

        ledger = self.ledger
        scheduler = Scheduler(self.plan, ledger, self.pending[0], memory_share)
        try:
            with closing(scheduler.settle()) as tasks:
                for round_is_over in tasks:
                    reached = int(np.count_nonzero(ledger.hops))
                    self.plan.resources.report(reached, scheduler.open_groups())
                    if round_is_over:
                        steps = scheduler.steps // LONG_STEPS_PER_STEP
                        self.pending = [batch := scheduler.open_candidates()]
                        self.decider.sieve.forget_free_memory()  # the scheduler's share grows
                        with suppress(MemoryLimitError):
                            batch = self.decider.sieve_after(SIEVE_SHARE * steps, batch, ledger)
                        scheduler.keep(batch)
                        yield steps
        finally:
            self.pending = [scheduler.open_candidates()]

    def counts(self) -> tuple[int, int]:
        """How many groups have a path, and how many are still open."""
        is_open = np.zeros_like(self._parked)
        for groups in (self.candidates.open, *(batch.groups for batch in self.pending)):
            is_open[groups] = True
        return int(np.count_nonzero(self.ledger.hops)), int(np.count_nonzero(is_open))

    def undecided(self) -> tuple[Ids, Ticks]:
        """The groups not yet settled, each with a lower bound on its cost."""
        self.candidates.close_settled()
        ledger, unread = self.ledger, self.candidates.open
        bounds = np.full(len(ledger.major), NO_LIMIT)
        least = least_cost(self.plan.graph, self.plan.query)
        bounds[unread] = np.maximum(self.candidates.frontier[unread], least)
        for batch in map(ledger.worthwhile, self.pending):
            # A batch that was under way may still list the candidate that it went on to prove.
            # The methods for long paths may prove one by more than its fewest hops.
            proved = (ledger.hops[batch.groups] > 0) & (ledger.events[batch.groups] == batch.events)
            batch = batch[~proved | self._handed_over]
            np.minimum.at(bounds, batch.groups, ledger.cost(batch)[0])
        groups = np.flatnonzero(bounds < NO_LIMIT).astype(np.int32)
        return groups, bounds[groups]
