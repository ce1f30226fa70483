"""Traces the *chains*, the paths behind the rows of an answer, once they are asked for.

Each row knows its last event and its hops, and the hard ones their whole path. So an answer holds
on to no marks, and one more pass over walks leads a quick search to all the others.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from rrx.algorithms.engine.driver import Decider
from rrx.algorithms.engine.incumbents import Batch, Incumbents
from rrx.algorithms.engine.plan import Plan, Witness
from rrx.algorithms.engine.sieving.extraction import extract
from rrx.native.common.watch import Watch
from rrx.resources.misses import MissBudget
from rrx.solution import Chains


def tracer(plan: Plan, rows: Batch, known: Mapping[int, Witness]) -> Callable[[], Chains]:
    """Returns a function that traces the chains of the rows; `known` has paths found already."""
    graph, query, copies, resources = plan.graph, plan.query, plan.copies, plan.resources
    if copies is not None:  # a row's event says how long its path has waited
        query = replace(query, objective="arrival")
    ends = zip(rows.events.tolist(), rows.hops.tolist(), strict=True) if known else ()
    kept = {end: known[end] for end, hops in ends if end in known and len(known[end][1]) == hops}

    def trace() -> Chains:
        # The time limit is past. On one thread, ties always fall alike.
        fresh = replace(resources, threads=1, watch=Watch(), misses=MissBudget())
        with fresh.watch:
            return _traced(Plan(graph, query, fresh, copies), rows, dict(kept))

    return trace


def joined(tracers: Sequence[Callable[[], Chains] | None]) -> Chains:
    """Traces and joins the chains of answers that have no vertex in common."""
    return Chains.joined([trace() for trace in tracers if trace is not None])


def _traced(plan: Plan, rows: Batch, witnesses: dict[int, Witness]) -> Chains:
    if not len(rows):
        return joined(())
    plan.resources.require_memory(64 * int(rows.hops.sum(dtype=np.int64)), "the chains")
    plan.walks.cover(int(plan.events.slots[rows.events].max()))
    batch = rows[~np.isin(rows.events, list(witnesses))]
    decider = Decider(plan, len(batch), search=True, keep_witnesses=True)
    incumbents = Incumbents(plan, plan.query.n, plan.query.max_hops)
    incumbents.witnesses = witnesses
    decider.settle_all(batch, incumbents)
    for event, hops in zip(rows.events.tolist(), rows.hops.tolist(), strict=True):
        if event not in witnesses:
            witnesses[event] = extract(decider.sieve, event, hops)
    arcs = plan.paths([witnesses[event] for event in rows.events.tolist()])
    return Chains(np.repeat(rows.groups, rows.hops), arcs)
