"""A Lagrangian bound on the hops of a path, which can prove that there is none.

A visit to a vertex costs its *multiplier*: one hop, plus the *dual* of the rule that it is visited
once. A path pays each dual once at most, so its hops are at least the cheapest walk's cost less all
duals. The best duals are found by column generation: the cheapest walk joins the `LpRelaxation`,
whose duals give the next multipliers. These move only part of the way, or they would swing widely.
Invariant: floats only steer. The bound is computed in whole numbers, and holds for any multipliers.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from rrx.native.common.buffers cimport ints_at
from rrx.native.engine.long_paths.lp_relaxation cimport LpRelaxation
from rrx.native.engine.long_paths.costs cimport HOP, Costs
from rrx.native.engine.long_paths.network cimport NEVER

import numpy as np

cdef enum:
    MOST_WALKS = 1024

cdef double PACE = 0.3  # the part of the way from the best multipliers to the duals
# The penalty bounds the duals. It rises while the LP would rather pay it.
cdef double FIRST_PENALTY = 32, PENALTY_GROWTH = 8, MOST_PENALTY = 1000
cdef double GAP_PER_PENALTY = 0.1


@cython.final
cdef class LagrangianBound:
    cdef Costs costs
    cdef LpRelaxation lp
    cdef object ends, arrays
    cdef int32_t *centre  # the best multipliers so far
    cdef int32_t *seen
    cdef int32_t *vertices
    cdef int32_t *pool  # the nodes of the LP's walks
    cdef int32_t *walk
    cdef int64_t bound
    cdef readonly object path  # as nodes, once a cheapest walk was a path that is short enough
    cdef readonly double lp_hops  # of the LP's solution; no bound can pass it
    cdef readonly bint refutes

    def __init__(self, Costs costs not None, ends, walks):
        """Bounds the paths to the `ends`. The LP starts with the `walks`, given as nodes."""
        cdef int64_t n = costs.nodes.n, longest = 2 * <int64_t>costs.nodes.size
        cdef int64_t room = longest + MOST_WALKS * min(n, 256), count
        penalty = min(MOST_PENALTY, max(FIRST_PENALTY, costs.multipliers.max() / HOP - 1))
        self.costs, self.ends, self.lp = costs, ends, LpRelaxation(n, MOST_WALKS, room, penalty)
        self.lp_hops = NEVER
        self.arrays = [costs.multipliers.copy(), np.zeros(n, np.int32)]
        self.arrays += [np.empty(size, np.int32) for size in (longest, room, longest)]
        self.centre, self.seen = ints_at(self.arrays[0]), ints_at(self.arrays[1])
        self.vertices, self.pool = ints_at(self.arrays[2]), ints_at(self.arrays[3])
        self.walk, self.bound = ints_at(self.arrays[4]), -(1LL << 62)
        for nodes in walks:
            count = len(nodes)
            if count <= longest:
                memcpy(self.walk, ints_at(nodes), 4 * count)
                self.add(count)

    @property
    def steps(self):
        return self.costs.steps + self.lp.steps

    def walks(self):
        """Returns the LP's walks, as nodes, and the share of each in its solution."""
        starts = self.lp.arrays[3][:self.lp.walks + 1].tolist()
        pool = self.arrays[3][:starts[self.lp.walks]].copy()
        return [pool[first:last] for first, last in zip(starts, starts[1:])], self.lp.shares()

    def improve(self, int32_t most_hops, double gap, int rounds):
        """Raises the bound until it passes `most_hops`, or can gain no more than `gap` hops.

        Leaves the costs at the best multipliers.
        """
        cdef Costs costs = self.costs
        cdef const int32_t *ends = ints_at(self.ends)
        cdef int32_t n = costs.nodes.n, vertex, end, length = 0, turn
        cdef int64_t bound, count = len(self.ends)
        cdef double wanted, gain
        cdef bint is_best = True, is_path = False
        with nogil:
            for turn in range(rounds):
                end = costs.cheapest(ends, count)
                bound = costs.best[end].cost - HOP
                for vertex in range(n):
                    bound -= costs.multiplier[vertex] - HOP
                self.refutes = bound > <int64_t>most_hops * HOP
                is_best = bound > self.bound
                if is_best:
                    self.bound = bound
                    memcpy(self.centre, costs.multiplier, 4 * <size_t>n)
                if self.refutes or costs.best[end].cost == NEVER:
                    break
                length = costs.trace(end, self.walk)
                is_path = length <= most_hops + 1 and self.is_path(length)
                if is_path or not self.add(length):
                    break
                self.lp_hops = self.lp.optimise()
                if turn + 1 == rounds:
                    break
                gain = self.lp_hops - self.bound / <double>HOP
                if gain < gap + GAP_PER_PENALTY * self.lp.penalty:
                    if self.lp.excess() > 1e-3 and self.lp.penalty < MOST_PENALTY:
                        self.lp.penalty = min(MOST_PENALTY, self.lp.penalty * PENALTY_GROWTH)
                        self.lp_hops = self.lp.optimise()
                    elif self.lp_hops <= most_hops or gain < 0.01:
                        break
                for vertex in range(n):
                    wanted = HOP * (1 + self.lp.dual(vertex))
                    costs.multiplier[vertex] = <int32_t>(
                        self.centre[vertex] + PACE * (wanted - self.centre[vertex]) + 0.5
                    )
                if not costs.fill() or costs.watch.expired():
                    break
            if not is_best:
                memcpy(costs.multiplier, self.centre, 4 * <size_t>n)
                costs.fill()
        costs.watch.check()
        if is_path:
            self.path = self.arrays[4][:length].copy()

    cdef bint is_path(self, int32_t length) noexcept nogil:
        cdef int32_t step, repeats = 0
        for step in range(length):
            repeats += self.seen[self.costs.nodes.vertex[self.walk[step]]]
            self.seen[self.costs.nodes.vertex[self.walk[step]]] = True
        for step in range(length):
            self.seen[self.costs.nodes.vertex[self.walk[step]]] = False
        return not repeats

    cdef bint add(self, int32_t length) noexcept nogil:
        cdef int32_t step, start = self.lp.starts[self.lp.walks]
        for step in range(length):
            self.vertices[step] = self.costs.nodes.vertex[self.walk[step]]
        if not self.lp.add(self.vertices, length, self.seen):
            return False
        memcpy(self.pool + start, self.walk, 4 * <size_t>length)
        return True
