"""Decides candidates by finding a path, or proving outright that there is none."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from rrx.algorithms.engine.incumbents import Batch, Incumbents
from rrx.algorithms.engine.plan import Plan
from rrx.arrays import offsets_of, run_starts
from rrx.native.engine.relaxation import Relaxation
from rrx.native.engine.search import IS_FOUND, IS_REFUTED, Search

# The relaxation is called from Python and restarts, so it needs more steps to be worth a call.
RELAXATION_EFFORT = 32


class Certifier:
    """Runs the two quick searches: one depth-first, and then the state-space relaxation."""

    def __init__(self, plan: Plan, keep_witnesses: bool) -> None:
        self._plan, self._keep_witnesses = plan, keep_witnesses
        # Ties between shortest walks fall differently on more threads, so no path rests on them.
        trust_parents = plan.query.output != "path"
        self._search = Search(
            plan.walks, trust_parents, plan.resources.threads, plan.resources.watch
        )
        self.failed_steps = 0  # spent on candidates that stayed open

    @cached_property
    def _relaxation(self) -> Relaxation:
        resources = self._plan.resources
        memory = (resources.free_memory() - 4 * len(self._plan.walks.low)) // 2
        return Relaxation(self._plan.walks, memory, resources.watch)

    def settle(self, batch: Batch, incumbents: Incumbents, effort: int) -> Batch:
        """Spends about `effort` steps on each candidate, and returns those still open."""
        batch = incumbents.in_order(batch)
        group_starts = np.append(run_starts(batch.groups), len(batch))
        places = witnesses = None
        if self._keep_witnesses:  # one at most for each group
            lengths = np.maximum.reduceat(batch.hops, group_starts[:-1]) + 1
            places = offsets_of(lengths)
            witnesses = np.empty(places[-1], np.int32)
        verdicts = self._search.run(
            group_starts, batch.events, batch.hops, effort, places, witnesses
        )
        found = verdicts == IS_FOUND
        if witnesses is not None and places is not None:
            firsts = places[group_starts.searchsorted(np.flatnonzero(found), "right") - 1]
            for first, hops in zip(firsts.tolist(), batch.hops[found].tolist(), strict=True):
                events = witnesses[first + 1 : first + 1 + hops]
                incumbents.witnesses[int(events[-1])] = int(witnesses[first]), events
        incumbents.record(batch[found])
        self._plan.resources.watch.check()
        batch = incumbents.worthwhile(batch.lengthened(verdicts == IS_REFUTED)[~found])
        self.failed_steps += effort * len(batch)
        if self._plan.shortest and not self._plan.enters_sources and len(batch):
            batch = self._relax(batch, incumbents, effort * RELAXATION_EFFORT)
        return batch

    def _relax(self, batch: Batch, incumbents: Incumbents, effort: int) -> Batch:
        hops, found = batch.hops.copy(), np.zeros(len(batch), np.bool_)
        group_starts = np.append(run_starts(batch.groups), len(batch)).tolist()
        for first, last in pairwise(group_starts):
            steps = effort  # halved at each failure, so a group wastes at most twice `effort`
            for row in range(first, last):
                event = int(batch.events[row])
                found[row], least = self._relaxation.run(event, incumbents.most_hops, steps)
                hops[row] = max(hops[row], least)
                if found[row]:
                    if self._keep_witnesses and (path := self._relaxation.path) is not None:
                        incumbents.witnesses[event] = path[0], np.array(path[1], np.int32)
                    break
                if least <= incumbents.most_hops:
                    self.failed_steps += steps
                    if (steps := steps // 2) < RELAXATION_EFFORT:
                        break
            self._plan.resources.watch.check()
        batch = Batch(batch.groups, batch.events, hops)
        incumbents.record(batch[found])
        return incumbents.worthwhile(batch)
