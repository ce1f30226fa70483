"""The objective `waiting`, which is solved as a query on a graph of copied vertices.

One pass gives the least waiting of a walk to each vertex, a lower bound on that of a path. Only the
walks that exceed it by at most a *slack* are followed, and the slack grows fourfold until every
answer is found. A vertex gets a copy for each total waiting that one of those walks brings there
(see `Copier`), so that an event of a copy has one total waiting.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import polars as pl

from rrx.algorithms.engine import chains
from rrx.algorithms.engine.plan import Copies, Plan
from rrx.algorithms.engine.sorting import sorted_order
from rrx.arrays import Mask, Ticks
from rrx.clock import NO_LIMIT
from rrx.graph import Arcs, Graph
from rrx.native.engine.copies import Copier
from rrx.native.engine.least_waiting import LeastWaiting
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Reached, Solution, Undecided, merge_stats
from rrx.transforms import windows

_BYTES_PER_ARC, _BYTES_PER_EVENT, _BYTES_PER_VERTEX = 100, 24, 80
_PURPOSE = "the objective waiting"


def least(
    graph: Graph,
    query: Query,
    resources: Resources,
    reachable: Solution,
    within: Callable[[Graph, Copies, Mask], Solution],
) -> Solution:
    """Finds the paths that wait least, for the answers that `reachable` shows to exist.

    `within` solves the query on a graph of copies, for the given vertices.
    """
    is_path = query.output == "path"
    missing = query.ends() & bool(len(reachable.path.tails))
    missing[reachable.reached.vertices] = True
    if reachable.undecided is not None:
        missing[reachable.undecided.vertices] = True
    runs, floors, slack, known = [reachable], np.zeros(query.n, np.int64), 0, reachable.path
    enough = int((known.times[1:] - known.arrivals[:-1]).sum()) if is_path else NO_LIMIT - 1
    with suppress(TimeoutError):
        if missing.any() and reachable.undecided is None:
            walks = _WaitingWalks(graph, query, resources)
            floors = bounds = walks.bounds(missing)
        while missing.any() and runs[-1].undecided is None:
            limits = np.where(missing, bounds + np.minimum(slack, enough - bounds), -1)
            if (expanded := walks.expanded(limits)) is not None:
                runs.append(run := within(*expanded, missing))
                if run.undecided is None and len(run.path.tails):
                    return merge_stats(runs[:-1], run)
                missing = missing.copy()
                missing[run.reached.vertices] = False
                if run.undecided is not None:
                    missing[run.undecided.vertices] = True
                    break
            floors, slack = limits + 1, min(4 * slack + 3, enough)
    vertices = np.flatnonzero(missing).astype(np.int32)[: 1 if is_path else None]
    answers = (1 if is_path else int(query.ends().sum())) - len(vertices)
    sieved = min(answers, sum(int(run.stats.get("sieved", 0)) for run in runs))
    solution = Solution(stats={"proved": answers - sieved, "sieved": sieved})
    if len(vertices):
        solution.undecided = Undecided(vertices, floors[vertices])
    if is_path:  # the time ran out, or there is none
        solution.path = next((run.path for run in runs[::-1] if run.found), solution.path)
    elif len(runs) > 1:
        rows = (run.reached for run in runs[1:])
        solution.reached = Reached(*map(np.concatenate, zip(*rows, strict=True)))
        solution.chains = partial(chains.joined, [run.chains for run in runs[1:]])
    return merge_stats(runs, solution)


class _WaitingWalks:
    """The walks of a query, with the least that they wait on the way to each event."""

    def __init__(self, graph: Graph, query: Query, resources: Resources) -> None:
        self._plan = Plan(graph, replace(query, objective="arrival"), resources)
        self._reserve = partial(resources.require_memory, purpose=_PURPOSE)
        self._reserve(_BYTES_PER_EVENT * len(self._plan.events.heads) + _BYTES_PER_VERTEX * query.n)
        self._least = LeastWaiting(self._plan.walks, resources.watch)

    def bounds(self, ends: Mask) -> Ticks:
        """Returns each vertex's least waiting. The `ends` of one path compete, so share theirs."""
        bounds = np.full(len(ends), NO_LIMIT)
        np.minimum.at(bounds, self._plan.events.heads, self._least.values)
        if self._plan.query.output == "path":
            bounds[:] = bounds[ends].min()
        return bounds

    def expanded(self, limits: Ticks) -> tuple[Graph, Copies] | None:
        """The graph of copies for the walks that wait at most the limit of their last vertex.

        It is None if there are none, as may happen with a limit on hops.
        """
        query, watch = self._plan.query, self._plan.resources.watch
        arcs, allowances = self._arcs_within(limits)
        first = np.flatnonzero(query.starts()[arcs.tails])
        first = first[windows.in_window(query, arcs.tails[first], arcs.times[first])]
        waits = np.ascontiguousarray(query.min_wait), np.ascontiguousarray(query.max_wait)
        first_arcs = arcs.tails.searchsorted(np.arange(query.n + 1))
        rows = Copier(first_arcs, *arcs[1:], allowances, self._reserve, watch).run(
            (first, arcs.tails[first]), *waits, query.strict, query.max_hops
        )
        self._reserve(_BYTES_PER_ARC * len(rows))
        if not (arcs.arrivals[rows[:, 0]] - rows[:, 1] <= limits[arcs.heads[rows[:, 0]]]).any():
            return None
        rows = rows[sorted_order(watch, arcs.times[rows[:, 0]])]
        watch.check()
        used, idle, tails, heads = rows.T
        taken, count = arcs.take(used), int(max(tails.max(), heads.max())) + 1
        trips = taken.arrivals - taken.times
        copies = Copies(np.empty(count, np.int32), np.empty(count, np.int64), limits)
        watch.check()
        copies.originals[tails], copies.idle_since[tails] = taken.tails, idle - trips
        copies.originals[heads], copies.idle_since[heads] = taken.heads, idle
        watch.check()
        return Graph.from_ids(pl.Series(np.arange(count)), tails, heads, taken.times, trips), copies

    def _arcs_within(self, limits: Ticks) -> tuple[Arcs, Ticks]:
        """The arcs of those walks in order of tail and time, and how long each may have waited."""
        plan, index = self._plan, self._plan.events
        arcs, events, allowances = self._least.arcs_within(limits)
        self._reserve(_BYTES_PER_ARC * len(arcs))
        order = sorted_order(plan.resources.watch, tails := index.tails[arcs])
        events = events[order]
        times = index.departures[index.slots[events]] + plan.origin
        arrivals = plan.arrivals(events)
        return Arcs(tails[order], index.heads[events], times, arrivals), allowances[order]
