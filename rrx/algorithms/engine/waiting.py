"""The objective `waiting`, which is solved as a query on a graph of copied vertices.

A vertex gets a copy for each total waiting that some walk brings there (see `Copier`), so that an
event of a copy has one total waiting. Only walks that wait at most a bound are followed, and the
bound grows fourfold until every answer is found.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial

import numpy as np
import polars as pl

from rrx.algorithms.engine import chains
from rrx.algorithms.engine.plan import Copies
from rrx.algorithms.engine.sorting import sorted_order
from rrx.arrays import Mask
from rrx.clock import NO_LIMIT
from rrx.graph import Arcs, Graph
from rrx.native.engine.copies import Copier
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Reached, Solution, Undecided, merge_stats
from rrx.transforms import windows

_BYTES_PER_ARC = 100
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
    runs, floor, bound, known = [reachable], 0, 0, reachable.path
    enough = int((known.times[1:] - known.arrivals[:-1]).sum()) if is_path else NO_LIMIT
    with suppress(TimeoutError):
        usable = cache(partial(_usable_arcs, graph, query, resources))
        while missing.any() and runs[-1].undecided is None:
            runs.append(run := within(*_expanded(usable(), query, resources, bound), missing))
            if run.undecided is None and len(run.path.tails):
                return merge_stats(runs[:-1], run)
            missing = missing.copy()
            missing[run.reached.vertices] = False
            if run.undecided is None:
                floor, bound = bound + 1, max(bound + 1, min(4 * bound + 3, enough))
            else:
                missing[run.undecided.vertices] = True
    vertices = np.flatnonzero(missing).astype(np.int32)[: 1 if is_path else None]
    answers = (1 if is_path else int(query.ends().sum())) - len(vertices)
    sieved = min(answers, sum(int(run.stats.get("sieved", 0)) for run in runs))
    solution = Solution(stats={"proved": answers - sieved, "sieved": sieved})
    if len(vertices):
        solution.undecided = Undecided(vertices, np.full(len(vertices), floor))
    if is_path:  # the time ran out, or there is none
        solution.path = next((run.path for run in runs[::-1] if run.found), solution.path)
    elif len(runs) > 1:
        rows = (run.reached for run in runs[1:])
        solution.reached = Reached(*map(np.concatenate, zip(*rows, strict=True)))
        solution.chains = partial(chains.joined, [run.chains for run in runs[1:]])
    return merge_stats(runs, solution)


def _usable_arcs(graph: Graph, query: Query, resources: Resources) -> Arcs:
    """The arcs that the query lets a path take, in order of tail and time."""
    resources.require_memory(_BYTES_PER_ARC * graph.m, _PURPOSE)
    arcs = graph.with_edges(windows.between(graph, query)).arcs()
    arcs = arcs.take((arcs.tails != arcs.heads) & ~query.blocked[arcs.heads])
    return arcs.take(sorted_order(resources.watch, arcs.tails))


def _expanded(arcs: Arcs, query: Query, resources: Resources, bound: int) -> tuple[Graph, Copies]:
    """The graph of copies for the walks that wait at most `bound` in all."""
    watch, reserve = resources.watch, partial(resources.require_memory, purpose=_PURPOSE)
    first = np.flatnonzero(query.starts()[arcs.tails])
    first = first[windows.in_window(query, arcs.tails[first], arcs.times[first])]
    waits = np.ascontiguousarray(query.min_wait), np.ascontiguousarray(query.max_wait)
    rows = Copier(arcs.tails.searchsorted(np.arange(query.n + 1)), *arcs[1:], reserve, watch).run(
        (first, arcs.tails[first]), *waits, query.strict, query.max_hops, bound
    )
    reserve(_BYTES_PER_ARC * len(rows))
    rows = rows[sorted_order(watch, arcs.times[rows[:, 0]])]
    watch.check()
    used, idle, tails, heads = rows.T
    taken, count = arcs.take(used), int(max(tails.max(), heads.max())) + 1
    trips = taken.arrivals - taken.times
    copies = Copies(np.empty(count, np.int32), np.empty(count, np.int64))
    watch.check()
    copies.originals[tails], copies.idle_since[tails] = taken.tails, idle - trips
    copies.originals[heads], copies.idle_since[heads] = taken.heads, idle
    watch.check()
    return Graph.from_ids(pl.Series(np.arange(count)), tails, heads, taken.times, trips), copies
