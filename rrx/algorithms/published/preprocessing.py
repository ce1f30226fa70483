"""The two steps that shrink a graph before it is sieved.

Thejaswi, Gionis and Lauri, "Finding path motifs in large temporal graphs using algebraic
fingerprints", §8.1.
"""

from dataclasses import replace
from typing import Literal, get_args

import numpy as np

from rrx.algorithms.published import evaluation
from rrx.arrays import Ids, Mask, run_starts
from rrx.errors import UnsupportedError, one_of
from rrx.graph import Graph
from rrx.native.published.recurrence import Step
from rrx.query import Query
from rrx.resources import Resources

Preprocess = Literal["none", "colors", "static", "both"]
PREPROCESSING = get_args(Preprocess)


def preprocessed(
    graph: Graph, query: Query, resources: Resources, preprocess: str
) -> tuple[Graph, Query]:
    """The same question, with vertices that are on no solving path blocked and their edges gone."""
    one_of("preprocess", preprocess, PREPROCESSING)
    if preprocess in ("colors", "both"):
        query = replace(query, blocked=query.blocked | ~_of_wanted_color(query))
        graph = subgraph(graph, query)
    if preprocess in ("static", "both"):
        query = replace(query, blocked=query.blocked | ~_on_static_match(graph, query, resources))
        graph = subgraph(graph, query)
    return graph, query


def preprocessing_miss_probability(query: Query, preprocess: str) -> float:
    """Bounds the chance that `preprocessed` drops a vertex of a solving path."""
    if preprocess not in ("static", "both"):
        return 0.0
    return query.n * evaluation.zero_chance(min(query.max_hops, query.n))


def subgraph(graph: Graph, query: Query) -> Graph:
    """The graph without the edges that touch a blocked vertex or miss the deadline."""
    times, durations = graph.times, graph.durations
    kept = (times if durations is None else times + durations) <= query.deadline
    kept &= ~query.blocked[graph.tails] & ~query.blocked[graph.heads]
    return graph.with_edges(kept)


def _of_wanted_color(query: Query) -> Mask:
    if query.order is not None:
        return np.logical_or.reduce(query.order)  # type: ignore[no-any-return]
    if query.palette is None:
        return np.ones(query.n, np.bool_)
    return (
        np.diff(evaluation.with_end_classes(query.palette, query.starts(), query.ends()).starts) > 0
    )


def _on_static_match(graph: Graph, query: Query, resources: Resources) -> Mask:
    """The vertices on a path that would solve the query if all edges were there at all times."""
    if reason := evaluation.too_many_dimensions(graph, query):
        raise UnsupportedError(f"preprocess=static cannot take this query: {reason}")
    resources.require_memory(64 * graph.m, "the static graph")
    tails, heads, _, _ = graph.arcs()
    usable = (tails != heads) & ~query.blocked[tails] & ~query.blocked[heads]
    pairs = np.sort(heads[usable].astype(np.int64) << 32 | tails[usable])
    pairs = pairs[run_starts(pairs)]
    present = np.zeros(graph.n, np.bool_)
    present[pairs >> 32] = present[pairs & 0xFFFFFFFF] = True
    column = (np.cumsum(present) - 1).astype(np.int32)
    static = _StaticSieve(
        np.flatnonzero(present).astype(np.int32),
        column[pairs & 0xFFFFFFFF],
        column[pairs >> 32],
        query,
        resources,
    )
    matched = np.zeros(graph.n, np.bool_)
    for hops in evaluation.lengths(query):
        matched[static.vertices] |= static.on_match(hops)
    return matched


class _StaticSieve:
    """This sieve finds the vertices that lie on a matching path in the graph without its times.

    For each vertex it sums, over its positions, (walks into it) × (walks out of it). Walks into it
    alone would find only the vertices at which a match ends.
    """

    def __init__(
        self, vertices: Ids, tails: Ids, heads: Ids, query: Query, resources: Resources
    ) -> None:
        self.vertices, self.query, self.resources = vertices, query, resources
        by_tail = np.argsort(tails, kind="stable")
        self.arcs = {True: (tails, heads), False: (tails[by_tail], heads[by_tail])}
        self.evaluator = evaluation.Evaluator(resources, "static sieve")

    def on_match(self, hops: int) -> Mask:
        query, n, apply = self.query, len(self.vertices), self.evaluator.apply
        size = (hops + 7) * n * evaluation.LINE_BYTES + 24 * hops * len(self.arcs[True][0])
        self.resources.require_memory(size, "the static sieve")
        forward, backward = (
            [self._step(hop, hops, onward) for hop in range(hops)] for onward in (True, False)
        )
        palette = query.palette and evaluation.with_end_classes(
            query.palette, query.starts(), query.ends()
        )
        tables = [evaluation.lines(n) for _ in range(hops + 2)]
        totals = np.zeros(n, np.uint64)
        for x in self.evaluator.points(
            self.vertices, evaluation.dimension_count(query, hops), palette
        ):
            into = [x, *tables[:hops]]
            for hop, step in enumerate(forward):
                apply(step, into[hop], x, into[hop + 1], totals if hop == hops - 1 else None)
            out_of = x
            for hop in reversed(range(hops)):
                apply(backward[hop], out_of, into[hop], into[hop + 1], totals)
                if hop:
                    apply(backward[hop], out_of, x, tables[hops + hop % 2])
                    out_of = tables[hops + hop % 2]
        return np.not_equal(totals, 0)

    def _step(self, hop: int, hops: int, onward: bool) -> Step:
        query, (tails, heads) = self.query, self.arcs[onward]
        may_leave = query.starts() if hop == 0 else ~query.blocked
        may_enter = query.ends() if hop == hops - 1 else ~query.blocked
        if query.order is not None:
            may_leave, may_enter = may_leave & query.order[hop], may_enter & query.order[hop + 1]
        kept = may_leave[self.vertices][tails] & may_enter[self.vertices][heads]
        reads, writes = (tails[kept], heads[kept]) if onward else (heads[kept], tails[kept])
        shape, key = (1, len(self.vertices)), self.evaluator.draws.word()
        return Step(writes, writes, reads, np.ones_like(reads), shape, 1, False, key)
