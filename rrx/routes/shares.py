"""Betweenness: each vertex's shares of the fewest-hop paths between all other pairs.

The kernel finds the fewest hops itself wherever a path is about as short as the shortest walk. For
a source with a target that is far harder, or that only walks reach, it needs them from `reach`.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rrx.algorithms import Solver
from rrx.graph import Graph
from rrx.native.common.thresholds import threshold
from rrx.native.routes.shares import Sharer
from rrx.native.routes.workers import deal
from rrx.query import Query
from rrx.resources import Resources
from rrx.routes import planning
from rrx.solution import Solution, merge_stats

_WORK_PER_ARC = 32  # that a source may spend on hard targets, which is about what `reach` takes
_LEAST_WORK = 2**20


class Shares(NamedTuple):
    """The betweenness of each vertex, which is a lower bound if the work is `unfinished`."""

    betweenness: NDArray[np.float64]
    unfinished: bool
    account: Solution  # has the stats, and the miss probability of the `reach` queries


def betweenness(graph: Graph, query: Query, resources: Resources) -> Shares:
    """The shares of the paths from the query's sources."""
    plan = planning.planned(graph, query, planning.Shape(), resources).plan
    sources = plan.roots()
    assert len(np.unique(sources)) == len(sources), "a source's first arcs lie in one window"
    workers = planning.workers_for(
        plan, resources, lambda room: Sharer(plan, resources.watch, room)
    )
    gave_up_at = np.zeros(len(sources), np.int32)
    allowance = threshold(_LEAST_WORK + _WORK_PER_ARC * plan.m, 0)
    for worker in workers:
        worker.assign(np.arange(len(sources), dtype=np.int32), None, gave_up_at, allowance)
    deal(workers, len(sources))
    unfinished = planning.were_stopped(workers, resources)

    hard, solutions = np.flatnonzero(gave_up_at).astype(np.int32), []
    for tasks in np.split(hard, range(len(workers), len(hard), len(workers))):
        if unfinished or not len(tasks):
            break
        known = np.zeros((len(tasks), graph.n), np.int32)
        for row, task in zip(known, tasks, strict=True):
            solution = _fewest_hops(graph, query, sources[task], resources)
            left = solution.reached.take(solution.reached.hops >= gave_up_at[task])
            row[left.vertices] = left.hops
            unfinished |= solution.timed_out
            solutions.append(Solution(miss_probability=solution.miss_probability))
        if not unfinished:
            for worker in workers:
                worker.assign(tasks, known, np.zeros_like(tasks), 0)
            deal(workers, len(tasks))
        unfinished |= planning.were_stopped(workers, resources)

    vertices, sums, unit = planning.sums_of(workers)
    values = np.zeros(graph.n)
    values[vertices] = sums / (1 << -unit)
    stats = planning.stats_of(workers) | {"reach_queries": len(solutions)}
    return Shares(values, unfinished, merge_stats(solutions, Solution(stats=stats)))


def _fewest_hops(graph: Graph, query: Query, source: int, resources: Resources) -> Solution:
    sources = np.array([source], np.int32)
    reach = replace(query, problem="reach", output="reach", objective="hops", sources=sources)
    return Solver("auto", {}).solve(graph, reach, resources)
