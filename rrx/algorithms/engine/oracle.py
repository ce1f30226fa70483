"""The fine-grained oracle's full output, in which each candidate is an answer of its own."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rrx.algorithms.engine.driver import FIRST_EFFORT, GROWTH, MOST_EFFORT, Decider
from rrx.algorithms.engine.ledger import Batch, Ledger
from rrx.algorithms.engine.plan import Plan
from rrx.arrays import Ids
from rrx.clock import NO_LIMIT
from rrx.solution import Reached, Solution, Undecided


def all_events(plan: Plan, search: bool) -> Solution:
    query, walks = plan.query, plan.walks
    walks.finish()
    assert walks.high is not None
    events = np.flatnonzero((walks.low > 0) & plan.ends[plan.events.heads]).astype(np.int32)
    low, high = walks.low[events], walks.high[events]
    longest = min(int(high.max(initial=0)), plan.longest_path())
    lengths = range(query.max_hops if query.exact else 1, longest + 1)
    decider = Decider(plan, len(events) * len(lengths), search)
    rows: list[NDArray[Any]] = [np.zeros((0, 3), np.int64)]
    answers = sieved = 0
    undecided = None
    for hops in lengths:
        plan.resources.require_memory(200 * len(events), "the oracle's output")
        chosen = events[(low <= hops) & (hops <= high)]
        batch = Batch(np.arange(len(chosen), dtype=np.int32), chosen, np.full_like(chosen, hops))
        ledger, effort = Ledger(plan, len(chosen), hops), FIRST_EFFORT
        try:
            while len(batch := decider.settle(batch, ledger, effort)):
                effort = min(effort * GROWTH, MOST_EFFORT)
        except TimeoutError:
            undecided = _undecided(plan, events, np.append(batch.events, events[high > hops]))
        found = chosen[ledger.hops > 0]
        triples = np.column_stack(
            (plan.heads(found), plan.arrivals(found), np.full_like(found, hops))
        )
        # Arcs with different travel times can make several events of one arrival.
        rows.append(np.unique(triples, axis=0) if plan.events.longest_trip else triples)
        if undecided is not None:
            break
        answers, sieved = answers + len(chosen), sieved + int(np.count_nonzero(ledger.sieved))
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
