"""Decides candidates by finding a path, or proving outright that there is none."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from rrx.algorithms.engine.colors import color_sets_of
from rrx.algorithms.engine.incumbents import Batch, Incumbents
from rrx.algorithms.engine.plan import Plan
from rrx.arrays import offsets_of, run_starts
from rrx.native.common.thresholds import threshold
from rrx.native.engine.color_sets import ColorSets
from rrx.native.engine.relaxation import Relaxation
from rrx.native.engine.search import IS_FOUND, IS_REFUTED, Search

# The relaxation is called from Python and restarts, so it needs more steps to be worth a call.
RELAXATION_EFFORT = 32
_STEPS_PER_COLORED_ARC = 1  # that take as long as the pass over colours
_FAILED_STEP_COST = 8  # in steps, with the sieve's turn that it brings about


class Certifier:
    """Runs the two quick searches: one depth-first, and then the state-space relaxation."""

    def __init__(self, plan: Plan, keep_witnesses: bool, repeatable: bool) -> None:
        """With `repeatable`, what stays open follows neither the threads nor the free memory."""
        self._plan, self._keep_witnesses = plan, keep_witnesses
        # Ties between shortest walks fall differently on more threads, so no path rests on them.
        trust_parents = plan.query.output != "path"
        self._search = Search(
            plan.walks, trust_parents, not repeatable, plan.resources.threads, plan.resources.watch
        )
        self.failed_steps = 0  # spent on candidates that stayed open
        self._colors: ColorSets | None = None
        self._may_use_colors = plan.query.palette is not None and not repeatable

    @cached_property
    def _relaxation(self) -> Relaxation:
        resources = self._plan.resources
        memory = (resources.free_memory() - 4 * len(self._plan.walks.low)) // 2
        return Relaxation(self._plan.walks, memory, resources.watch)

    def settle(self, batch: Batch, incumbents: Incumbents, effort: int) -> Batch:
        """Spends about `effort` steps on each candidate, and returns those still open."""
        if self._may_use_colors:
            self._follow_colors(batch, effort)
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

    def _follow_colors(self, batch: Batch, effort: int) -> None:
        """Guides the search by the pass over colours, as far in time as that may save steps.

        The search for one path mostly ends early, so there the pass waits for a first failure.
        """
        index, events = self._plan.events, np.sort(batch.events)
        costs = _STEPS_PER_COLORED_ARC * index.arc_starts[events + 1] + len(self._plan.roles)
        savings = effort * np.arange(1.0, len(events) + 1) - threshold(1, 0) * costs
        at_stake = self.failed_steps and self.failed_steps + effort * len(events)
        if _FAILED_STEP_COST * at_stake >= costs[-1]:
            last = events[-1]
        elif savings.max() > 0 and (self.failed_steps or self._plan.query.output != "path"):
            last = events[savings.argmax()]
        else:
            return
        self._colors = self._colors or color_sets_of(self._plan)
        if self._colors is None:
            self._may_use_colors = False
            return
        self._colors.cover(int(index.slots[last]))
        self._search.use_colors(self._colors)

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
