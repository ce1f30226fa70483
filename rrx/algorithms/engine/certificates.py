"""Decides candidates by finding a path, or proving outright that there is none."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from rrx.algorithms.engine.ledger import Batch, Ledger
from rrx.algorithms.engine.plan import Plan
from rrx.arrays import run_starts
from rrx.native.engine.relaxation import Relaxation
from rrx.native.engine.search import IS_FOUND, IS_REFUTED, Search

# The relaxation is called from Python and restarts, so it needs more steps to be worth a call.
RELAXATION_EFFORT = 32


class Certifier:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._keep_path = plan, plan.query.output == "path"
        self._search = Search(plan.walks, plan.resources.threads, plan.resources.watch)
        self.failed_steps = 0  # spent on candidates that stayed open

    @cached_property
    def _relaxation(self) -> Relaxation:
        resources = self._plan.resources
        memory = (resources.free_memory() - 4 * len(self._plan.walks.low)) // 2
        return Relaxation(self._plan.walks, memory, resources.watch)

    def settle(self, batch: Batch, ledger: Ledger, effort: int) -> Batch:
        """Spends about `effort` steps on each candidate, and returns those still open."""
        batch = ledger.in_order(batch)
        group_starts = np.append(run_starts(batch.groups), len(batch))
        verdicts = self._search.run(group_starts, batch.events, batch.hops, effort, self._keep_path)
        found = verdicts == IS_FOUND
        ledger.record(batch[found])
        if self._search.path is not None and found.any():
            ledger.routes[self._search.path[1][-1]] = self._search.path
        self._plan.resources.watch.check()
        batch = ledger.worthwhile(batch.lengthened(verdicts == IS_REFUTED)[~found])
        self.failed_steps += effort * len(batch)
        if self._plan.shortest and not self._plan.enters_sources and len(batch):
            batch = self._relax(batch, ledger, effort * RELAXATION_EFFORT)
        return batch

    def _relax(self, batch: Batch, ledger: Ledger, effort: int) -> Batch:
        hops, found = batch.hops.copy(), np.zeros(len(batch), np.bool_)
        group_starts = np.append(run_starts(batch.groups), len(batch)).tolist()
        for first, last in pairwise(group_starts):
            steps = effort  # halved at each failure, so a group wastes at most twice `effort`
            for row in range(first, last):
                event = int(batch.events[row])
                found[row], least = self._relaxation.run(event, ledger.most_hops, steps)
                hops[row] = max(hops[row], least)
                if found[row]:
                    if self._keep_path and self._relaxation.path is not None:
                        ledger.routes[event] = self._relaxation.path
                    break
                if least <= ledger.most_hops:
                    self.failed_steps += steps
                    if (steps := steps // 2) < RELAXATION_EFFORT:
                        break
            self._plan.resources.watch.check()
        batch = Batch(batch.groups, batch.events, hops)
        ledger.record(batch[found])
        return ledger.worthwhile(batch)
