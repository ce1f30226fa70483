"""The paths behind the rows of an answer, traced once they are asked for.

Each row knows its last event and its hops, and the hard ones their whole route. So an answer holds
on to no marks, and one more pass over walks leads a quick search to all the others.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from rrx.algorithms.engine.driver import FIRST_EFFORT, GROWTH, MOST_EFFORT, Decider
from rrx.algorithms.engine.ledger import Batch, Ledger
from rrx.algorithms.engine.plan import Plan, Route
from rrx.algorithms.engine.sieving.extraction import extract
from rrx.native.common.watch import Watch
from rrx.resources import Resources
from rrx.resources.misses import MissBudget
from rrx.solution import Chains


def tracer(plan: Plan, rows: Batch, known: Mapping[int, Route]) -> Callable[[], Chains]:
    graph, query, copies, resources = plan.graph, plan.query, plan.copies, plan.resources
    kept = {
        event: known[event]
        for event, hops in (
            zip(rows.events.tolist(), rows.hops.tolist(), strict=True) if known else ()
        )
        if event in known and len(known[event][1]) == hops
    }

    def trace() -> Chains:
        fresh = _renewed(resources)
        with fresh.watch:
            return _traced(Plan(graph, query, fresh, copies), rows, dict(kept))

    return trace


def joined(tracers: Sequence[Callable[[], Chains] | None]) -> Chains:
    """Of answers that have no vertex in common."""
    return Chains.joined([trace() for trace in tracers if trace is not None])


def _renewed(resources: Resources) -> Resources:
    """Without the time limit, which is past; on one thread, so that ties always fall alike."""
    return replace(resources, threads=1, watch=Watch(), misses=MissBudget())


def _traced(plan: Plan, rows: Batch, routes: dict[int, Route]) -> Chains:
    if not len(rows):
        return joined(())
    plan.resources.require_memory(64 * int(rows.hops.sum(dtype=np.int64)), "the chains")
    plan.walks.cover(int(plan.events.slots[rows.events].max()))
    batch = rows[~np.isin(rows.events, list(routes))]
    decider = Decider(plan, len(batch), search=True, keep_routes=True)
    ledger, effort = Ledger(plan, plan.query.n, plan.query.max_hops), FIRST_EFFORT
    ledger.routes = routes
    while len(batch := decider.settle(batch, ledger, effort)):
        effort = min(effort * GROWTH, MOST_EFFORT)
    for event, hops in zip(rows.events.tolist(), rows.hops.tolist(), strict=True):
        if event not in routes:
            routes[event] = extract(decider.sieve, event, hops)
    arcs = plan.paths([routes[event] for event in rows.events.tolist()])
    return Chains(np.repeat(rows.groups, rows.hops), arcs)
