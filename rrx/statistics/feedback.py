"""The feedback vertex number: reductions, then integer programs that HiGHS solves.

Every program is a relaxation, so its dual bound is a lower bound, and every upper bound is the
size of a set that was built here. A program asks that a known cycle loses a vertex and that a
known clique keeps two at most. On a sparse graph it also spreads each kept edge over its ends
so that no vertex gets a whole one, which only a forest allows. The cycles that a solution
leaves are added, and the program is solved again.
"""

import math
import time
from itertools import pairwise, permutations

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import block_array, csr_array, eye_array

from rrx.arrays import offsets_of
from rrx.native.common.watch import Watch
from rrx.resources import Resources
from rrx.statistics import cycles
from rrx.statistics.cycles import Multigraph

_BYTES_PER_ENTRY = 250
_MAX_SOLVER_EDGES = 100_000  # beyond it HiGHS overruns its time limit before it has a bound
_SPARSE_DEGREE = 12

Cuts = dict[frozenset[int], int]  # vertices, and how many of them must go


def feedback_vertex_bounds(
    static: csr_array, resources: Resources, seconds: float
) -> tuple[int, int]:
    watch = resources.watch
    entries = static.nnz + 4 * static.shape[0]
    resources.require_memory(_BYTES_PER_ENTRY * entries, "the feedback vertex number")
    graph: Multigraph = {
        vertex: dict.fromkeys(static.indices[start:stop].tolist(), 1)
        for vertex, (start, stop) in enumerate(pairwise(static.indptr.tolist()))
    }
    forced = len(cycles.reduce(graph, graph))
    lower, upper = cycles.packing_bound(graph, watch), len(cycles.greedy_set(graph, set(), watch))
    if sum(map(len, graph.values())) <= 2 * _MAX_SOLVER_EDGES:
        # Stop short of the cell's time limit, which would lose all the statistics.
        deadline = time.monotonic() + min(seconds, 0.7 * watch.remaining() - 1)
        lower, upper = _narrowed(graph, lower, upper, deadline, watch)
    return forced + lower, forced + upper


def _narrowed(
    graph: Multigraph, lower: int, upper: int, deadline: float, watch: Watch
) -> tuple[int, int]:
    cuts: Cuts = {}
    removed: set[int] = set()
    while lower < upper:
        _add_cuts(cuts, graph, removed, deadline)
        if (seconds := deadline - time.monotonic()) <= 0:
            break
        bound, solution = _solve(graph, cuts, seconds)
        lower = max(lower, bound)
        if solution is None:
            break
        removed = solution
        upper = min(upper, len(cycles.greedy_set(graph, removed, watch)))
    return lower, upper


def _add_cuts(cuts: Cuts, graph: Multigraph, removed: set[int], deadline: float) -> None:
    rest = cycles.without(graph, removed)
    covered: set[tuple[int, int]] = set()
    for vertex, around in rest.items():
        for other, edges in around.items():
            if time.monotonic() > deadline:
                return
            if edges > 1:
                cuts[frozenset((vertex, other))] = 1
            if (vertex, other) not in covered and (apexes := around.keys() & rest[other].keys()):
                clique = cycles.maximal_clique(graph, [vertex, other, min(apexes)])
                cuts[frozenset(clique)] = len(clique) - 2
                covered.update(permutations(clique, 2))
        if cycle := cycles.short_cycle(rest, vertex):
            cuts.setdefault(frozenset(cycle), 1)


def _solve(graph: Multigraph, cuts: Cuts, seconds: float) -> tuple[int, set[int] | None]:
    """A lower bound, and the best solution of the relaxation that was found."""
    n = len(graph)
    column = {vertex: index for index, vertex in enumerate(graph)}
    rows = _incidence([[column[vertex] for vertex in cut] for cut in cuts], n)
    least = np.array(list(cuts.values()), float)
    edges = [[column[u], column[v]] for u, around in graph.items() for v in around if u < v]
    if 2 * len(edges) <= _SPARSE_DEGREE * n:
        # Each end of an edge has a share. A tree of s vertices can give each (s - 1) / s.
        load = 1 - 1 / n
        shares = _incidence(
            [[2 * edge, 2 * edge + 1] for edge in range(len(edges))], 2 * len(edges)
        )
        bearers = _incidence([[end] for edge in edges for end in edge], n).T
        rows = block_array(
            [[rows, None], [_incidence(edges, n), shares], [-load * eye_array(n), -bearers]]
        )
        least = np.concatenate((least, np.ones(len(edges)), np.full(n, -load)))
    is_vertex = (np.arange(rows.shape[1]) < n).astype(int)
    result = milp(
        is_vertex,
        integrality=is_vertex,
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(rows, least),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    if result.x is None:
        return 0, None
    bound = math.ceil(max(result.mip_dual_bound, 0) - 1e-4)
    return bound, {vertex for vertex in graph if result.x[column[vertex]] > 0.5}


def _incidence(rows: list[list[int]], width: int) -> csr_array:
    columns = np.array([column for row in rows for column in row], np.int32)
    starts = offsets_of(np.array([len(row) for row in rows], np.int64)).astype(np.int32)
    return csr_array((np.ones(len(columns)), columns, starts), shape=(len(rows), width))
