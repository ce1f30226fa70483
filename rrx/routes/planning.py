"""From a query to the kernels' plan and workers, and from their tallies to exact sums."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Mask, Offsets, run_starts
from rrx.clock import NO_LIMIT
from rrx.errors import MemoryLimitError
from rrx.graph import Arcs, Graph
from rrx.native.routes.plan import Plan
from rrx.native.routes.workers import Worker
from rrx.query import Query
from rrx.resources import GIB, Resources
from rrx.transforms import windows

W = TypeVar("W", bound=Worker)

_PLAN_BYTES_PER_ARC = 170  # at the peak, while the arcs are sorted
_WORKER_BYTES_PER_ARC, _WORKER_BYTES_PER_VERTEX = 29, 64


class Shape(NamedTuple):
    """What a query does not say of the paths that count.

    Attributes:
        span: The most ticks from first departure to last arrival.
        closed: They are cycles, which have one arc more than the query's `max_hops` allows.
    """

    span: int = NO_LIMIT
    closed: bool = False


class Planned(NamedTuple):
    """A `plan`, with the `arcs` that it was given, which are those of the `usable` edges."""

    plan: Plan
    arcs: Arcs
    usable: Mask


def planned(graph: Graph, query: Query, shape: Shape, resources: Resources) -> Planned:
    """The plan of the arcs that the query's paths can take."""
    resources.require_memory(graph.m * _PLAN_BYTES_PER_ARC, "the search over routes")
    usable = graph.tails != graph.heads
    if query.is_timed:
        usable &= windows.between(graph, query)
    if query.blocked.any():
        usable &= ~query.blocked[graph.tails] & ~query.blocked[graph.heads]
    arcs = graph.arcs()
    if not usable.all():
        arcs = arcs.take(usable if graph.directed else usable.repeat(2))
    plan = Plan(arcs, query, shape.span, shape.closed, resources.threads)
    may_begin = windows.in_window(query, arcs.tails, arcs.times)
    if not (starts := query.starts()).all():
        may_begin &= starts[arcs.tails]
    plan.begin_with(may_begin)
    return Planned(plan, arcs, usable)


def has_goals(query: Query, shape: Shape) -> bool:
    """Whether paths must end at a certain vertex."""
    return shape.closed or query.target is not None


def workers_for(
    plan: Plan, resources: Resources, make: Callable[[int], W], more_bytes: int = 0
) -> list[W]:
    """A worker for each thread, or as many as fit. `make` gets the bytes by which one may grow."""
    size = plan.m * _WORKER_BYTES_PER_ARC + plan.n * _WORKER_BYTES_PER_VERTEX + more_bytes
    resources.require_memory(size, "the search over routes")
    free = resources.free_memory()
    count = max(1, min(resources.threads, free // (4 * size + 1)))
    return [make((free // count - size) // 2) for _ in range(count)]


def were_stopped(workers: Sequence[Worker], resources: Resources) -> bool:
    """Whether the time limit cut their work short. It raises at Ctrl-C, and if memory ran out."""
    if any(worker.out_of_memory for worker in workers):
        raise MemoryLimitError(
            f"the search over routes needs more than {resources.memory_bytes / GIB:.3g} GiB "
            "(hardware.memory_gib); a lower k needs less"
        )
    with suppress(TimeoutError):
        resources.watch.check()
    return any(worker.stopped for worker in workers)


def sums_of(workers: Sequence[Worker]) -> tuple[Offsets, NDArray[np.object_], int]:
    """The keys of their tallies, the sums as integers, and the power of 2 that is their unit."""
    terms = np.concatenate([worker.tally.terms() for worker in workers])
    terms = terms[np.argsort(terms[:, 0])]
    keys, shifts = terms[:, :2].view(np.int64).T
    unit = int(shifts.min(initial=0))
    low, high = terms[:, 2:].astype(object).T
    starts = run_starts(keys)
    sums = np.add.reduceat((low + (high << 64)) << (shifts - unit).astype(object), starts)
    return keys[starts], sums, unit


def stats_of(workers: Sequence[Worker]) -> dict[str, int | float | str]:
    """How many routes they have searched."""
    return {"routes": sum(worker.search.routes for worker in workers)}
