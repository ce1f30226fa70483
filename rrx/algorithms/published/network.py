"""A network lays out the table of a published sieve's dynamic program.

An *entry* of the table stands for arriving at one vertex at one time. Each arc adds to the entry of
its own arrival. It reads a *window* of its tail's entries: the arrivals that it may follow under
the waiting rule. The table is dense (time by vertex), or holds only the entries in which an arc
ends: the nodes of the Δ-expansion.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from rrx.algorithms.published.evaluation import LINE_BYTES
from rrx.arrays import Ids, Mask, Offsets, Ticks, run_starts
from rrx.clock import NO_LIMIT
from rrx.errors import MemoryLimitError
from rrx.graph import Arcs, Graph
from rrx.native.published.recurrence import Step
from rrx.query import Query
from rrx.resources import Resources

MAX_ENTRIES = 2**31 - 1
ENTRY_BYTES = 8  # the sum over all subsets
WIRING_BYTES_PER_ARC = 128  # while it is built


class Wires(NamedTuple):
    """These are arcs, each with the entry that it writes and the window that it reads.

    They are in order of their entries. Tails and heads are positions in `Network.vertices`.
    """

    tails: Ids
    heads: Ids
    times: Ticks
    arrivals: Ticks
    entries: Ids
    firsts: Ids  # the window is the entries `first + j * stride` for `j < count`
    counts: Ids

    def where(self, kept: Mask) -> "Wires":
        return self if kept.all() else Wires._make(column[kept] for column in self)


@dataclass(frozen=True)
class TableLayout:
    """A network holds the vertices and the arcs over which a sieve's table is computed.

    A row of the table has `width` entries, and a vertex's successive entries are `stride` apart.
    """

    vertices: Ids  # those that have an arc
    wires: Wires
    width: int
    stride: int
    carry: bool  # an entry sums its vertex's walks so far, so the last stands for a window

    @property
    def shape(self) -> tuple[int, int]:
        entries = self.wires.entries
        return int(entries[-1]) // self.width + 1 if len(entries) else 0, self.width

    def where(self, kept: Mask) -> Self:
        return replace(self, wires=self.wires.where(kept))

    def step(self, kept: Mask, first: bool, key: int) -> Step:
        """Returns the step of the recurrence that extends all walks by one of the `kept` arcs.

        The `first` step reads no window, but the random value of each arc's tail.
        """
        wires = self.wires.where(kept if first else kept & (self.wires.counts > 0))
        firsts, counts = wires.firsts, wires.counts
        if first:
            firsts, counts = wires.tails, np.ones_like(counts)
        elif self.carry:
            firsts, counts = firsts + (counts - 1) * self.stride, np.ones_like(counts)
        return Step(
            wires.entries, wires.heads, firsts, counts, self.shape, self.stride, self.carry, key
        )


def require_dense_tables(n: int, rows: int, tables: int, resources: Resources) -> None:
    try:
        size = rows * (n * (tables * LINE_BYTES + ENTRY_BYTES) + 24)
        resources.require_memory(size, "the dense sieve")
        if rows * n > MAX_ENTRIES:
            raise MemoryLimitError(f"the dense sieve takes at most {MAX_ENTRIES:,} entries")
    except MemoryLimitError as error:
        raise MemoryLimitError(
            f"{error}. Its tables have {n:,} vertices × {rows:,} time steps: "
            "bin the times (dataset.bin), or use algorithm=sieve"
        ) from None


def dense(graph: Graph, query: Query, resources: Resources, tables: int) -> TableLayout:
    """Returns the network whose table has a row for every tick and a column for every vertex."""
    vertices, arcs = _usable(graph, query, resources)
    n, origin = len(vertices), int(arcs.times[0]) if len(arcs.times) else 0
    span = int(arcs.arrivals.max(initial=origin)) - origin + 1
    require_dense_tables(n, span * _rows_per_time(arcs, query), tables, resources)
    rows, first_rows, stop_rows = _windows(arcs, vertices, query, origin + np.arange(span))
    wires = _wires(arcs, rows * n + arcs.heads, first_rows * n + arcs.tails, stop_rows - first_rows)
    return TableLayout(vertices, wires, max(n, 1), n, bool((query.max_wait == NO_LIMIT).all()))


def expansion(graph: Graph, query: Query, resources: Resources) -> TableLayout:
    """Returns the network whose table is one row: each vertex's arrivals, in order of time."""
    vertices, arcs = _usable(graph, query, resources)
    moments = np.sort(arcs.arrivals)
    rows, first_rows, stop_rows = _windows(arcs, vertices, query, moments[run_starts(moments)])
    tails, ends = arcs.tails.astype(np.int64) << 32, arcs.heads.astype(np.int64) << 32 | rows
    nodes = np.sort(ends)
    nodes = nodes[run_starts(nodes)]
    firsts, stops = nodes.searchsorted(tails | first_rows), nodes.searchsorted(tails | stop_rows)
    wires = _wires(arcs, nodes.searchsorted(ends), firsts, stops - firsts)
    return TableLayout(vertices, wires, max(len(nodes), 1), 1, False)


def _usable(graph: Graph, query: Query, resources: Resources) -> tuple[Ids, Arcs]:
    resources.require_memory(WIRING_BYTES_PER_ARC * graph.m, "the sieve's list of arcs")
    arcs = graph.arcs()
    kept = (arcs.tails != arcs.heads) & (arcs.arrivals <= query.deadline)
    kept &= ~query.blocked[arcs.tails] & ~query.blocked[arcs.heads]
    if query.times is not None:
        kept &= np.isin(arcs.times, query.times)
    tails, heads, times, arrivals = (column[kept] for column in arcs)
    present = np.zeros(graph.n, np.bool_)
    present[tails] = present[heads] = True
    position = (np.cumsum(present) - 1).astype(np.int32)
    resources.watch.check()
    vertices = np.flatnonzero(present).astype(np.int32)
    return vertices, Arcs(position[tails], position[heads], times, arrivals)


def _rows_per_time(arcs: Arcs, query: Query) -> int:
    """Returns 2 if arrivals by arcs that took time need a row of their own, and otherwise 1.

    A strict path may leave at once only after such an arc.
    """
    instant = arcs.times == arcs.arrivals
    return 2 if query.strict and instant.any() and not instant.all() else 1


def _windows(
    arcs: Arcs, vertices: Ids, query: Query, moments: Ticks
) -> tuple[Offsets, Offsets, Offsets]:
    """Each arc's own row, and the range of rows at its tail that it may follow."""
    rows_per_time, times, tails = _rows_per_time(arcs, query), arcs.times, vertices[arcs.tails]
    instant = times == arcs.arrivals
    rows = rows_per_time * moments.searchsorted(arcs.arrivals) + (rows_per_time - 1) * instant
    elapsed = times - times[:1]  # caps the waits, so that nothing overflows
    firsts = moments.searchsorted(times - np.minimum(query.max_wait[tails], elapsed))
    stops = moments.searchsorted(times - np.minimum(query.min_wait[tails], elapsed + 1), "right")
    too_late = (moments[stops - 1] == times) & (stops > 0) & (query.strict and instant.any())
    return rows, rows_per_time * firsts, rows_per_time * stops - too_late


def _wires(arcs: Arcs, entries: Offsets, firsts: Offsets, counts: Offsets) -> Wires:
    order = np.argsort(entries, kind="stable")
    wiring = [column[order].astype(np.int32) for column in (entries, firsts, np.maximum(counts, 0))]
    return Wires._make([*(column[order] for column in arcs), *wiring])
