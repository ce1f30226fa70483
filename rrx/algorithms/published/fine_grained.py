"""The fine-grained oracle tells, for every vertex and time at once, whether a path ends there.

A path is extracted from its last arc back, by one call of the oracle for each of its vertices.

Thejaswi, Lauri and Gionis, "Restless reachability problems in temporal graphs", §4.5 to §4.7.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rrx.algorithms.published import evaluation
from rrx.algorithms.published.network import ENTRY_BYTES, TableLayout
from rrx.arrays import Mask, run_starts
from rrx.errors import RrxError
from rrx.graph import Arcs
from rrx.native.published.recurrence import Step
from rrx.objectives import OBJECTIVES
from rrx.query import Palette, Query
from rrx.resources import Resources
from rrx.solution import Reached, Solution


class _Finding(NamedTuple):
    """The arcs whose entries hold the end of a path that solves the query with so many hops."""

    query: Query
    hops: int
    arcs: Mask


class FineGrainedOracle:
    """This oracle sieves each entry of a network's table separately, and counts its work."""

    def __init__(
        self, resources: Resources, keep_tables: bool = False, early_end: bool = True
    ) -> None:
        self.resources, self.keep_tables, self.early_end = resources, keep_tables, early_end
        self.evaluator = evaluation.Evaluator(resources, "published sieve")
        self.calls, self.miss_probability = 0, 0.0

    def accounted(self, solution: Solution) -> Solution:
        """Adds the runs so far to a solution's counts and to its chance of a miss."""
        solution.stats |= {"oracle_calls": self.calls, "products": self.evaluator.products}
        solution.miss_probability += self.miss_probability
        return solution

    def reached(self, network: TableLayout, query: Query) -> Reached:
        """Every end of a solving path for the output `events`, else the best at each vertex."""
        wires, rows = network.wires, [np.zeros((0, 3), np.int64)]
        for _, hops, found in self._findings(network, query):
            arcs = np.flatnonzero(found)
            arcs = arcs[run_starts(wires.entries[arcs])]
            if query.output != "events":  # a vertex's entries are in order of time
                arcs = arcs[np.unique(wires.heads[arcs], return_index=True)[1]]
            ends = network.vertices[wires.heads[arcs]]
            rows.append(np.column_stack((ends, wires.arrivals[arcs], np.full_like(arcs, hops))))
        if query.output == "events":
            return Reached.from_rows(np.unique(np.concatenate(rows), axis=0))
        return Reached.from_rows(np.concatenate(rows)).best(query.objective)

    def path(self, network: TableLayout, query: Query) -> Arcs:
        """The best path, from its last arc back."""
        best = None
        for own, hops, found in self._findings(network, query):
            if len(arcs := np.flatnonzero(found)):
                arc = arcs[network.wires.arrivals[arcs].argmin()]
                arrival = int(network.wires.arrivals[arc])
                cost = OBJECTIVES[query.objective].ordered(arrival, hops)
                if best is None or cost < best[0]:
                    best = cost, own, hops, int(network.wires.entries[arc])
        if best is None:
            return Arcs.from_rows()
        _, query, hops, entry = best
        path = []
        for hop in range(hops, 0, -1):
            wires = network.wires
            entering = np.flatnonzero((wires.entries == entry) & _allowed(network, query, hop))
            end = wires.heads[entering[0]]
            in_time = wires.arrivals <= wires.times[entering].max()
            rest = network.where((wires.tails != end) & (wires.heads != end) & in_time)
            arc, entry, query = self._last_arc(network, rest, query, hop, entering.tolist())
            tail, head = network.vertices[[wires.tails[arc], end]]
            path.append((tail, head, wires.times[arc], wires.arrivals[arc]))
            network = rest
        return Arcs.from_rows(path[::-1])

    def _last_arc(
        self, network: TableLayout, rest: TableLayout, query: Query, hops: int, entering: list[int]
    ) -> tuple[int, int, Query]:
        """An entering arc that ends a path, the entry before it, and the query for the rest."""
        wires = network.wires
        for palette in _after(query.palette, network.vertices[wires.heads[entering[0]]]):
            shorter = replace(query, palette=palette)
            if hops == 1:
                for arc in entering:
                    start = network.vertices[wires.tails[arc]]
                    if palette is None or palette.capacity[palette.of(start)].any():
                        return arc, -1, shorter
                continue
            found = rest.wires.where(self._sieve(rest, shorter, hops - 1, []))
            self.miss_probability += evaluation.zero_chance(hops - 1)
            for arc in entering:
                entries = found.entries[found.heads == wires.tails[arc]]
                waits = (entries - wires.firsts[arc]) // network.stride
                if len(entries := entries[(waits >= 0) & (waits < wires.counts[arc])]):
                    return arc, int(entries[0]), shorter
        raise RrxError("the sieve lost a path by a rare chance; run it again with another seed")

    def _findings(self, network: TableLayout, query: Query) -> Iterator[_Finding]:
        """Runs the sieve once for each number of hops, and yields the arcs that end a path."""
        at_end = query.ends()[network.vertices][network.wires.heads]
        # The answer is right if the entries of one best path to each end are not zero by chance.
        answers = {"path": 1, "reach": int(query.ends().sum()), "events": len(at_end)}
        for own in _with_fixed_ends(query):
            steps: list[Step] = []
            for hops in evaluation.lengths(query):
                found = self._sieve(network, own, hops, steps)
                self.miss_probability += answers[query.output] * evaluation.zero_chance(hops)
                if self.early_end and not found.any():
                    break  # a longer path would begin with one of this length
                yield _Finding(own, hops, found & at_end)

    def _sieve(self, network: TableLayout, query: Query, hops: int, steps: list[Step]) -> Mask:
        """The arcs in whose entries a path of so many hops ends. Extends a shorter run's steps."""
        self.calls += 1
        evaluator, wires, n = self.evaluator, network.wires, len(network.vertices)
        if not len(wires.entries):
            return np.zeros(0, np.bool_)
        (rows, width), count = network.shape, evaluation.dimension_count(query, hops)
        copies = hops if self.keep_tables else min(hops, 2)
        size = rows * width * (copies * evaluation.LINE_BYTES + ENTRY_BYTES) + 48 * len(
            wires.entries
        )
        self.resources.require_memory(
            size + n * (8 * count + 3 * evaluation.LINE_BYTES), "the sieve"
        )
        for hop in range(len(steps) + 1, hops + 1):
            if hop > 2 and query.order is None and query.times is None:
                steps.append(steps[-1])
            else:
                allowed = _allowed(network, query, hop)
                steps.append(network.step(allowed, hop == 1, evaluator.draws.word()))
        tables = [evaluation.lines(rows * width) for _ in range(copies)]
        totals = np.zeros(rows * width, np.uint64)
        for x in evaluator.points(network.vertices, count, query.palette):
            chain = [x, *(tables[hop % copies] for hop in range(hops))]
            for hop, (previous, out) in enumerate(pairwise(chain), 1):
                evaluator.apply(steps[hop - 1], previous, x, out, totals if hop == hops else None)
        found = totals[wires.entries]
        if network.carry:
            later = wires.entries >= width
            found[later] ^= totals[wires.entries[later] - width]
        return np.not_equal(found, 0)


def _allowed(network: TableLayout, query: Query, hop: int) -> Mask:
    """The arcs that may be a path's `hop`-th, from 1."""
    wires, vertices = network.wires, network.vertices
    allowed = query.starts()[vertices][wires.tails] if hop == 1 else np.ones_like(wires.tails, bool)
    if query.order is not None:
        allowed &= query.order[hop - 1][vertices][wires.tails]
        allowed &= query.order[hop][vertices][wires.heads]
    if query.times is not None:
        allowed &= wires.times == query.times[hop - 1]
    return allowed


def _with_fixed_ends(query: Query) -> Iterator[Query]:
    """The query; or, since a free end needs a class of its own, one for each start."""
    if query.palette is None or not query.palette.free_ends:
        yield query
        return
    assert query.target is not None
    for start in np.flatnonzero(query.starts()):
        own = replace(query, sources=np.array([start], np.int32))
        yield replace(
            own, palette=evaluation.with_end_classes(query.palette, own.starts(), own.ends())
        )


def _after(palette: Palette | None, vertex: int) -> Iterator[Palette | None]:
    """What is left of the palette, for each class that the vertex may take."""
    if palette is None:
        yield None
        return
    for option in palette.of(vertex)[::-1]:  # a free end's own class is its last
        if palette.capacity[option]:
            capacity = palette.capacity.copy()
            capacity[option] -= 1
            yield replace(palette, capacity=capacity)
