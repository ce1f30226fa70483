"""The engine's main loop, which decides candidates best first until every answer is settled."""

from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from itertools import chain

import numpy as np

from rrx.algorithms.engine.candidates import Candidates
from rrx.algorithms.engine.certificates import RELAXATION_EFFORT, Certifier
from rrx.algorithms.engine.incumbents import Batch, Incumbents
from rrx.algorithms.engine.plan import Plan
from rrx.algorithms.engine.revisits import RevisitPruner
from rrx.algorithms.engine.sieving.algebra import MOST_HOPS, Sieve
from rrx.arrays import Ids, Ticks
from rrx.clock import NO_LIMIT
from rrx.errors import MemoryLimitError
from rrx.native.common.thresholds import threshold

GROWTH = 4
FIRST_EFFORT = 2**8  # search steps a candidate
DEFERRAL_EFFORT = 2**14  # harder candidates wait until the easy ones of all answers are done
MOST_EFFORT = 2**50
# The sieve takes over once it costs a few times what the search has wasted, so that neither
# can hold up the other for long. A step takes as long as 20 or 30 products.
PRODUCTS_PER_STEP = 100
# Beyond its limit on k the sieve can find paths, but never rule a candidate out.
PRODUCTS_PER_STEP_UNLIMITED = 4
FREE_PRODUCTS = 2**22
# For exactly k, a turn of the sieve that falls short is costly, and the next one repeats it. So
# until one does, turns have a *credit* of products: what the sieve alone would have spent on the
# pass over walks and the easy candidates. Before a turn, the search gets a share of as much time.
CREDIT_PER_ARC, CREDIT_PER_CANDIDATE = 32, 2**13
CREDIT_PER_STEP = 256
# The methods for long paths take over once the search has wasted what their network costs.
STEPS_PER_UNFOLDED_ARC = 0.5
LEAST_HANDOVER_STEPS = 2**18
LONG_STEPS_PER_STEP = 5  # their steps are the shorter ones
_MEMORY_SHARES = 1, 1 / 4, 1 / 16  # of the free memory, tried in turn while allocations fail
SIEVE_SHARE = 1 / 16  # of their steps count as wasted, which gives the sieve about half their time


class Decider:
    """Decides batches of candidates: by the sieve alone, or by the searches and then the sieve."""

    def __init__(
        self,
        plan: Plan,
        answers: int,
        search: bool,
        prune: bool = False,
        keep_witnesses: bool = False,
        repeatable: bool = False,
    ) -> None:
        self.sieve = Sieve(plan, answers, RevisitPruner(plan) if prune else None)
        self.most_hops = plan.query.max_hops
        if not search and self.most_hops > MOST_HOPS and not self.sieve.walks_are_paths:
            self.most_hops = plan.longest_path()
            if self.most_hops > MOST_HOPS:
                raise MemoryLimitError(
                    f"k is too large for the sieve: paths of up to {self.most_hops + 1} vertices "
                    f"need a state of 2^{self.most_hops} values, which cannot fit in memory or be "
                    f"summed in passes. Its limit is k={MOST_HOPS + 1}; algorithm=auto has none."
                )
        query, self._credit, self._has_credit = plan.query, 0, True
        keep_witnesses |= query.output == "path"
        self._certifier = Certifier(plan, keep_witnesses, repeatable) if search else None
        self.trusts_walks = query.walks or (
            search and not keep_witnesses and query.output == "reach" and plan.shortcuts_are_paths()
        )

    def steps(self, effort: int) -> int:
        """Returns the most steps that the searches spend on one candidate at that effort."""
        return effort * (RELAXATION_EFFORT if self.sieve.plan.shortest else 1)

    @property
    def wasted_steps(self) -> int:
        return 0 if self._certifier is None else self._certifier.failed_steps

    def settle(self, batch: Batch, incumbents: Incumbents, effort: int) -> Batch:
        """Decides what it can at that effort, and returns the candidates that need more."""
        if self.trusts_walks or not len(batch):
            incumbents.record(batch)
            return batch[:0]
        if self._certifier is None:
            return self.sieve.settle(batch, incumbents)
        before = self._certifier.failed_steps
        if not self.sieve.plan.shortest and self._has_credit:
            arcs = int(self.sieve.plan.events.arc_starts[batch.events.max() + 1])
            credit = CREDIT_PER_ARC * arcs + CREDIT_PER_CANDIDATE * len(batch)
            self._credit = max(self._credit, threshold(credit, 0))
        while len(batch := self._certifier.settle(batch, incumbents, effort)):
            if (effort := effort * GROWTH) * len(batch) * CREDIT_PER_STEP > self._credit:
                break
        batch = self.sieve_after(self._certifier.failed_steps - before, batch, incumbents)
        if len(batch):
            self._credit, self._has_credit = 0, False
        return batch

    def settle_all(self, batch: Batch, incumbents: Incumbents) -> None:
        """Decides all the candidates, in rounds of growing effort."""
        effort = FIRST_EFFORT
        while len(batch := self.settle(batch, incumbents, effort)):
            effort = min(effort * GROWTH, MOST_EFFORT)

    def sieve_after(self, wasted: float, batch: Batch, incumbents: Incumbents) -> Batch:
        """Gives the sieve its turn, after a search has wasted so many steps."""
        unlimited = self.sieve.plan.shortest and self.most_hops > MOST_HOPS
        rate = PRODUCTS_PER_STEP_UNLIMITED if unlimited else PRODUCTS_PER_STEP
        free = FREE_PRODUCTS + self._credit
        with suppress(MemoryError):  # the searches go on alone
            return self.sieve.settle(batch, incumbents, free + rate * wasted)
        return incumbents.worthwhile(batch)


class Driver:
    """Feeds one query's candidates to a `Decider`, and puts off the hard ones until last."""

    def __init__(self, plan: Plan, search: bool, repeatable: bool = False) -> None:
        """Sets up the candidates. `repeatable` takes the same steps on every machine."""
        self.plan, self.candidates = plan, Candidates(plan)
        self.incumbents = self.candidates.incumbents
        self.decider = Decider(
            plan, self.candidates.answers, search, not repeatable, repeatable=repeatable
        )
        self.incumbents.most_hops = self.decider.most_hops
        self.pending: list[Batch] = []  # in the order taken, so best first
        self._deferred = np.zeros(len(self.incumbents.hops), np.bool_)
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
        """Reads all candidates that matter, and leaves the hard ones in `pending`.

        It reads on past a hard one, since a later path bounds what is left to decide.
        """
        width = 1
        while len(self.candidates.open):
            batch = self.incumbents.worthwhile(self.candidates.take(width))
            self.pending.append(batch)
            if not self.decider.trusts_walks:
                yield int(batch.hops.sum(dtype=np.int64))
            batch = self.decider.settle(batch, self.incumbents, effort := FIRST_EFFORT)
            later = self._deferred[batch.groups]
            first, behind = batch[~later], batch[later]
            while len(first) and (effort := effort * GROWTH) <= DEFERRAL_EFFORT:
                self.pending[-1] = first + behind
                yield self.decider.steps(effort) * len(first)
                first = self.decider.settle(first, self.incumbents, effort)
            self._deferred[first.groups] = True
            self.pending[-1:] = [first + behind] if len(first) or len(behind) else []
            self.candidates.close_settled()
            width *= GROWTH

    def _settle_hard(self) -> Iterator[int]:
        effort = DEFERRAL_EFFORT
        while self.pending:
            effort = min(effort * GROWTH, MOST_EFFORT)
            yield self.decider.steps(effort) * len(self.pending[0])
            stuck = np.zeros_like(self._deferred)
            for index, batch in enumerate(self.pending):
                batch = self.incumbents.worthwhile(batch)
                behind = stuck[batch.groups]
                left = self.decider.settle(batch[~behind], self.incumbents, effort)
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
        batch = self.incumbents.worthwhile(sum(self.pending, self.candidates.peek_all()))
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

        incumbents = self.incumbents
        scheduler = Scheduler(self.plan, incumbents, self.pending[0], memory_share)
        try:
            with closing(scheduler.settle()) as tasks:
                for round_is_over in tasks:
                    reached = int(np.count_nonzero(incumbents.hops))
                    self.plan.resources.report(reached, scheduler.open_groups())
                    if round_is_over:
                        steps = scheduler.steps // LONG_STEPS_PER_STEP
                        self.pending = [batch := scheduler.open_candidates()]
                        self.decider.sieve.forget_free_memory()  # the scheduler's share grows
                        with suppress(MemoryLimitError):
                            batch = self.decider.sieve_after(SIEVE_SHARE * steps, batch, incumbents)
                        scheduler.keep(batch)
                        yield steps
        finally:
            self.pending = [scheduler.open_candidates()]

    def counts(self) -> tuple[int, int]:
        """How many groups have a path, and how many are still open."""
        is_open = np.zeros_like(self._deferred)
        for groups in (self.candidates.open, *(batch.groups for batch in self.pending)):
            is_open[groups] = True
        return int(np.count_nonzero(self.incumbents.hops)), int(np.count_nonzero(is_open))

    def undecided(self) -> tuple[Ids, Ticks]:
        """The groups not yet settled, each with a lower bound on its cost."""
        self.candidates.close_settled()
        incumbents, unread = self.incumbents, self.candidates.open
        bounds = np.full(len(incumbents.major), NO_LIMIT)
        least = self.plan.objective.ordered(self.plan.origin, 1, 0)[0]
        bounds[unread] = np.maximum(self.candidates.frontier[unread], least)
        for batch in map(incumbents.worthwhile, self.pending):
            # A batch that was under way may still list the candidate that it went on to prove.
            # The methods for long paths may prove one by more than its fewest hops.
            proved = (incumbents.hops[batch.groups] > 0) & (
                incumbents.events[batch.groups] == batch.events
            )
            batch = batch[~proved | self._handed_over]
            np.minimum.at(bounds, batch.groups, incumbents.cost(batch)[0])
        groups = np.flatnonzero(bounds < NO_LIMIT).astype(np.int32)
        return groups, bounds[groups]
