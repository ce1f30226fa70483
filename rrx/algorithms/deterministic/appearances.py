"""Timed feedback vertex sets: appearances (vertex, time) whose arcs meet every cycle.

An arc belongs to the appearance of its tail at its departure and of its head at its arrival.
A greedy set is improved to a minimum one by integer programming, adding cycles until none is left.
"""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from rrx.algorithms.deterministic.forest import Forest
from rrx.arrays import Ids, Mask, Offsets, Ticks
from rrx.errors import RrxError, UnsupportedError
from rrx.graph import Graph
from rrx.graph.lookup import as_list, positions
from rrx.native.common.watch import Watch
from rrx.native.deterministic.static_paths import core
from rrx.resources import Resources
from rrx.statistics.underlying import cycle_rank, feedback_edge_number, static_edges

Appearance = tuple[int, int]

MAX_SIZE = 24
SOLVER_SECONDS = 5
_SECONDS_PER_ROUND = 1  # the solver does not notice Ctrl-C
_MOST_ARCS = 10**4  # for the solver
_MOST_EDGES = 10**5
_CUTS_PER_ROUND = 200
_BYTES_PER_ARC = 200


@dataclass(frozen=True)
class _CyclicCore:
    """This holds the arcs of the 2-core, the part of the graph in which all cycles lie.

    Its appearances and its edges of the underlying graph are numbered.
    """

    vertices: Offsets  # of each appearance
    times: Ticks
    lows: Ids  # of each edge
    highs: Ids
    arcs: Offsets  # rows of (edge, appearance, appearance)

    @classmethod
    def of(cls, graph: Graph) -> Self:
        inside = core(*graph.derived(static_edges), np.zeros(graph.n, np.bool_))
        arcs = graph.arcs()
        kept = inside[arcs.tails] & inside[arcs.heads] & (arcs.tails != arcs.heads)
        ends = np.stack((arcs.tails[kept], arcs.heads[kept])).astype(np.int64)
        times, ranks = np.unique((arcs.times[kept], arcs.arrivals[kept]), return_inverse=True)
        codes, owners = np.unique(ends * len(times) + ranks, return_inverse=True)
        pairs, edges = np.unique(ends.min(axis=0) * graph.n + ends.max(axis=0), return_inverse=True)
        lows, highs = (end.astype(np.int32) for end in np.divmod(pairs, graph.n))
        rows = np.column_stack((edges, owners.min(axis=0), owners.max(axis=0)))
        return cls(codes // len(times), times[codes % len(times)], lows, highs, rows)

    def lower_bound(self, rank: int) -> int:
        """Returns a lower bound on the size of a timed feedback vertex set.

        `rank` edges must go, and an appearance removes only those at which it has an arc.
        """
        edges = len(self.lows)
        touches = np.unique(self.arcs[:, 1:] * edges + self.arcs[:, :1]) // edges
        return int(np.sort(np.bincount(touches))[::-1].cumsum().searchsorted(rank)) + 1

    def left_by(self, chosen: Mask) -> list[list[int]]:
        """Some cycles that remain without the chosen appearances, as edges."""
        alive = np.unique(self.arcs[~chosen[self.arcs[:, 1:]].any(axis=1), 0])
        pairs = zip(self.lows[alive].tolist(), self.highs[alive].tolist(), strict=True)
        edge_of = dict(zip(pairs, alive.tolist(), strict=True))
        cycles = Forest(edge_of).cycles(_CUTS_PER_ROUND)
        return [[edge_of[min(pair), max(pair)] for pair in cycle] for cycle in cycles]

    def greedy_set(self, most: int, watch: Watch) -> Mask | None:
        """Takes what removes most of the edges on remaining cycles; None if `most` do not do."""
        chosen = np.zeros(len(self.vertices), np.bool_)
        while missed := self.left_by(chosen):
            watch.check()
            if chosen.sum() == most:
                return None
            arcs = self.arcs[~chosen[self.arcs[:, 1:]].any(axis=1)]
            on_cycle = np.isin(arcs[:, 0], np.concatenate(missed))
            shares = on_cycle / np.bincount(arcs[:, 0])[arcs[:, 0]] ** 2
            chosen[np.bincount(arcs[:, 1:].ravel(), shares.repeat(2)).argmax()] = True
        return chosen

    def named(self, chosen: Mask) -> list[Appearance]:
        return list(zip(self.vertices[chosen].tolist(), self.times[chosen].tolist(), strict=True))


def small_set(graph: Graph, resources: Resources) -> tuple[list[Appearance], int]:
    """A set, and a lower bound on the size of any. They meet unless the solver's time runs out."""
    rank = graph.derived(feedback_edge_number)
    if not rank:
        return [], 0
    if (least := -(-rank // graph.n)) > MAX_SIZE:
        raise _too_large(least)
    resources.require_memory(_BYTES_PER_ARC * graph.m, "finding a timed feedback vertex set")
    cycles = _CyclicCore.of(graph)
    least, greedy = cycles.lower_bound(rank), None
    if least <= MAX_SIZE and len(cycles.lows) <= _MOST_EDGES:
        greedy = cycles.greedy_set(2 * MAX_SIZE, resources.watch)
    if greedy is None:
        raise _too_large(least)
    cuts: list[list[int]] = []
    chosen, deadline = np.zeros_like(greedy), time.monotonic() + SOLVER_SECONDS
    while least < greedy.sum() and least <= MAX_SIZE and len(cycles.arcs) <= _MOST_ARCS:
        if not (missed := cycles.left_by(chosen)):
            return cycles.named(chosen), least
        cuts += missed
        seconds = min(_SECONDS_PER_ROUND, deadline - time.monotonic(), resources.watch.remaining())
        solved = _cover(cycles, rank, cuts, seconds) if seconds > 0 else None
        resources.watch.check()
        if solved is None:
            break
        chosen, least = solved, max(least, int(solved.sum()))
    if greedy.sum() > MAX_SIZE:
        raise _too_large(least)
    return cycles.named(greedy), least


def given_set(graph: Graph, pairs: object) -> list[Appearance]:
    """The set that the user gave as [vertex, time] pairs."""
    key, appearances = "algorithm.feedback_set", set()
    for pair in as_list(pairs):
        if len(parts := as_list(pair)) != 2 or not isinstance(parts[0], int | str | np.integer):
            raise RrxError(f"{key} must be a list of [vertex, time] pairs, not {pair!r}")
        vertex = int(positions(graph.labels, f"{key}: vertex", parts[0])[0])
        appearances.add((vertex, graph.clock.instant(key, parts[1])))
    arcs = graph.arcs()
    kept = ~(touched(arcs.tails, arcs.times, appearances) | (arcs.tails == arcs.heads))
    kept &= ~touched(arcs.heads, arcs.arrivals, appearances)
    ends = np.sort(np.column_stack((arcs.tails[kept], arcs.heads[kept])), axis=1)
    if left := cycle_rank(graph.n, *np.unique(ends, axis=0).T):
        raise RrxError(f"{key} is no timed feedback vertex set: it leaves {left:,} cycle(s)")
    return sorted(appearances)


def touched(vertices: Ids, times: Ticks, appearances: Iterable[Appearance]) -> Mask:
    """Returns whether each pair of a vertex and a time is one of the `appearances`."""
    mask = np.zeros(len(vertices), np.bool_)
    for vertex, moment in appearances:
        mask |= (vertices == vertex) & (times == moment)
    return mask


def _cover(cycles: _CyclicCore, rank: int, cuts: list[list[int]], seconds: float) -> Mask | None:
    """The fewest appearances that remove `rank` edges, one of each cut among them."""
    from scipy.optimize import Bounds, LinearConstraint, milp  # slow to import
    from scipy.sparse import coo_array

    edges, size = len(cycles.lows), len(cycles.lows) + len(cycles.vertices)
    arcs = np.unique(cycles.arcs, axis=0) + np.array([0, edges, edges])
    places = np.arange(len(arcs)).repeat(3), arcs.ravel()
    removals = coo_array((np.tile([-1.0, 1, 1], len(arcs)), places), shape=(len(arcs), size))
    rows = [*cuts, list(range(edges))]
    places = np.arange(len(rows)).repeat([len(row) for row in rows]), np.concatenate(rows)
    hits = coo_array((np.ones(len(places[0])), places), shape=(len(rows), size))
    is_appearance = (np.arange(size) >= edges).astype(np.float64)
    result = milp(
        is_appearance,
        integrality=is_appearance,
        bounds=Bounds(0, 1),
        constraints=[
            LinearConstraint(removals.tocsr(), lb=0),
            LinearConstraint(hits.tocsr(), lb=[1] * len(cuts) + [rank]),
        ],
        options={"time_limit": seconds},
    )
    return np.asarray(result.x[edges:] > 0.5) if result.status == 0 else None


def _too_large(least: int) -> UnsupportedError:
    reason = (
        "which is too large. Use algorithm=auto"
        if least > MAX_SIZE
        else f"and no set of {MAX_SIZE} was found. Use algorithm=auto, or algorithm.feedback_set"
    )
    return UnsupportedError(
        "algorithm timed_feedback cannot take this input: its timed feedback vertex number is at "
        f"least {least:,}, {reason}."
    )
