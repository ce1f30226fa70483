"""The number of paths or cycles for each last vertex and number of hops."""

from typing import NamedTuple

from rrx.arrays import Offsets
from rrx.graph import Graph
from rrx.native.routes.counting import Counter
from rrx.native.routes.workers import deal
from rrx.query import Query
from rrx.resources import Resources
from rrx.routes import planning

_JOBS_PER_THREAD = 32  # with fewer tasks than that, each is cut into parts


class Counted(NamedTuple):
    """`counts[i]` paths of `hops[i]` arcs end at `vertices[i]`, which is 0 for cycles.

    If the count is `unfinished`, there are at least so many.
    """

    vertices: Offsets
    hops: Offsets
    counts: list[int]
    unfinished: bool
    stats: dict[str, int | float | str]


def count(graph: Graph, query: Query, shape: planning.Shape, resources: Resources) -> Counted:
    """The counts in order of vertex, then of hops."""
    plan = planning.planned(graph, query, shape, resources).plan
    has_goals = planning.has_goals(query, shape)
    workers = planning.workers_for(
        plan, resources, lambda room: Counter(plan, has_goals, resources.watch, room)
    )
    jobs = _JOBS_PER_THREAD * len(workers) if len(workers) > 1 else 1
    parts = max(1, jobs // max(plan.task_count, 1))
    for worker in workers:
        worker.parts = parts
    deal(workers, plan.task_count * parts)
    unfinished = planning.were_stopped(workers, resources)
    keys, counts, _ = planning.sums_of(workers)
    return Counted(
        keys >> 32, keys % 2**32, counts.tolist(), unfinished, planning.stats_of(workers)
    )
