"""The problem `oracle`, which lists every vertex, arrival and number of hops of a path."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rrx.algorithms.engine.driver import Decider
from rrx.algorithms.engine.incumbents import Batch, Incumbents
from rrx.algorithms.engine.plan import Plan
from rrx.arrays import Ids
from rrx.clock import NO_LIMIT
from rrx.solution import Reached, Solution, Undecided


def all_events(plan: Plan, search: bool) -> Solution:
    """Decides each marked event at each number of hops, as an answer of its own."""
    query, walks = plan.query, plan.walks
    walks.finish()
    assert walks.high is not None
    events = np.flatnonzero((walks.low > 0) & plan.ends[plan.events.heads]).astype(np.int32)
    low, high = walks.low[events], walks.high[events]
    longest = min(int(high.max(initial=0)), plan.longest_path())
    lengths = range(query.max_hops if query.exactly_k else 1, longest + 1)
    decider = Decider(plan, len(events) * len(lengths), search)
    rows: list[NDArray[Any]] = [np.zeros((0, 3), np.int64)]
    answers = sieved = 0
    undecided = None
    for hops in lengths:
        plan.resources.require_memory(200 * len(events), "the oracle's output")
        chosen = events[(low <= hops) & (hops <= high)]
        batch = Batch(np.arange(len(chosen), dtype=np.int32), chosen, np.full_like(chosen, hops))
        incumbents = Incumbents(plan, len(chosen), hops)
        try:
            decider.settle_all(batch, incumbents)
        except TimeoutError:
            left = np.append(chosen[incumbents.hops == 0], events[high > hops])
            undecided = _undecided(plan, events, left)
        found = chosen[incumbents.hops > 0]
        triples = np.column_stack(
            (plan.heads(found), plan.arrivals(found), np.full_like(found, hops))
        )
        # Arcs with different travel times can make several events of one arrival.
        rows.append(np.unique(triples, axis=0) if plan.events.longest_trip else triples)
        if undecided is not None:
            break
        answers, sieved = answers + len(chosen), sieved + int(np.count_nonzero(incumbents.sieved))
    return Solution(
        Reached.from_rows(np.concatenate(rows)),
        miss_probability=decider.sieve.miss_probability,
        undecided=undecided,
        stats={"proved": answers - sieved, "sieved": sieved, **decider.sieve.stats},
    )


def _undecided(plan: Plan, events: Ids, open_events: Ids) -> Undecided:
    """The vertices that may lack rows, each with the earliest arrival of a walk."""
    earliest = np.full(plan.query.n, NO_LIMIT)
    np.minimum.at(earliest, plan.heads(events), plan.arrivals(events))
    vertices = np.flatnonzero(np.bincount(plan.heads(open_events))).astype(np.int32)
    return Undecided(vertices, earliest[vertices])
