"""The δ-expansion, which puts every waiting rule into ranges of integers.

A *node* is a vertex with a time at which an arc leaves it. An arc leads from its node to the
consecutive nodes of its head that the rules allow next, so the expansion takes O(m) words.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rrx.arrays import Ids, Mask, Ticks, run_starts
from rrx.graph import Arcs, Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Reached, Solution

_BYTES_PER_ARC = 160
_BYTES_PER_VERTEX = 40


@dataclass(frozen=True, eq=False)
class Expansion:
    """The δ-expansion of one query. Arcs and nodes are in order of (vertex, time)."""

    query: Query
    max_hops: int
    arcs: Arcs
    nodes: Ids  # of each arc
    begins: Ids  # each arc can be followed by those of the nodes `begins` to `ends - 1`
    ends: Ids
    node_starts: Ids  # each node's first arc
    vertex_starts: Ids  # each vertex's first node
    starts: Mask  # the vertices at which a path may begin
    goals: Mask  # and end

    def best_arcs(self, fewest: Ids) -> Ids:
        """The last arc of the best path to each vertex, given each arc's fewest hops or 0."""
        arcs = np.flatnonzero(fewest.astype(np.bool_) & self.goals[self.arcs.heads])
        heads = self.arcs.heads[arcs]
        order = np.lexsort((fewest[arcs], self.arcs.arrivals[arcs], heads))
        return arcs[order[run_starts(heads[order])]].astype(np.int32)

    def solution(self, fewest: Ids, route: Sequence[int], parameter: int) -> Solution:
        solution = Solution(stats={"parameter": parameter})
        if self.query.output == "path":
            solution.path = self.arcs.take(np.array(route, np.int32))
        else:
            arcs = self.best_arcs(fewest)
            solution.reached = Reached(
                self.arcs.heads[arcs], self.arcs.arrivals[arcs], fewest[arcs]
            )
        return solution


def expand(
    graph: Graph, query: Query, resources: Resources, within: Mask | None = None
) -> Expansion:
    """The expansion of the arcs that a best path could use, among the vertices `within`."""
    resources.require_memory(
        _BYTES_PER_ARC * graph.m + _BYTES_PER_VERTEX * graph.n, "the expansion of the graph"
    )
    arcs = _distinct(_usable(graph, query, within))
    resources.watch.check()
    origin, stride = graph.slot_times[0], len(graph.slot_times) + 1

    def since_origin(times: Ticks) -> np.typing.NDArray[np.uint64]:
        return np.asarray(times - origin, np.uint64)  # so that adding a wait cannot overflow

    slots, departures = since_origin(graph.slot_times), since_origin(arcs.times)
    codes = arcs.tails.astype(np.int64) * stride + slots.searchsorted(departures)
    firsts = run_starts(codes)
    node_codes, arrivals = codes[firsts], since_origin(arcs.arrivals)
    opens = arrivals + query.min_wait[arcs.heads].astype(np.uint64)
    opens = np.maximum(opens, departures + np.uint64(query.strict))
    closes = arrivals + query.max_wait[arcs.heads].astype(np.uint64)
    heads = arcs.heads.astype(np.int64) * stride
    begins = node_codes.searchsorted(heads + slots.searchsorted(opens))
    resources.watch.check()
    ends = node_codes.searchsorted(heads + slots.searchsorted(closes, "right"))
    return Expansion(
        query,
        min(query.max_hops, graph.n - 1),
        arcs,
        node_codes.searchsorted(codes).astype(np.int32),
        begins.astype(np.int32),
        np.maximum(begins, ends).astype(np.int32),
        np.append(firsts, len(codes)).astype(np.int32),
        node_codes.searchsorted(np.arange(graph.n + 1) * stride).astype(np.int32),
        query.starts(),
        query.ends(),
    )


def _usable(graph: Graph, query: Query, within: Mask | None) -> Arcs:
    leave = ~query.blocked if within is None else within & ~query.blocked
    enter, starts = leave.copy(), query.starts()
    if query.target is not None:
        leave[query.target] = False
    if not query.exactly_k or np.count_nonzero(starts) == 1:
        enter &= ~starts  # a path through a second source could begin there
    arcs = graph.arcs()
    kept = (arcs.tails != arcs.heads) & leave[arcs.tails] & enter[arcs.heads]
    return arcs.take(kept & (arcs.arrivals <= query.deadline))


def _distinct(arcs: Arcs) -> Arcs:
    arcs = arcs.take(np.lexsort((arcs.arrivals, arcs.heads, arcs.times, arcs.tails)))
    new = np.zeros(len(arcs.tails), np.bool_)
    for column in arcs:
        new[run_starts(column)] = True
    return arcs.take(new)
