"""Seeks prices that prove a path long, or impossible: a Lagrangian bound.

A vertex costs one hop and a surcharge. A path pays each surcharge once at most, so its hops are at
least the cheapest walk's cost less all the surcharges. The best surcharges are the duals of a
`Blend` of all walks, and are found by column generation: the cheapest walk joins the blend, whose
duals give the next prices. They move only part of the way, or else they would swing widely.
Invariant: floats only steer. The bound is computed in whole numbers, and holds for any prices.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from rrx.native.common.buffers cimport ints_at
from rrx.native.engine.long_paths.blend cimport Blend
from rrx.native.engine.long_paths.costs cimport HOP, Costs
from rrx.native.engine.long_paths.network cimport NEVER

import numpy as np

cdef enum:
    MOST_WALKS = 1024

cdef double PACE = 0.3  # the part of the way from the best prices to the duals
# The fine bounds the surcharges. It rises while the blend would rather pay it.
cdef double FIRST_FINE = 32, FINE_GROWTH = 8, MOST_FINE = 1000
cdef double GAP_PER_FINE = 0.1


@cython.final
cdef class Pricing:
    cdef Costs costs
    cdef Blend blend
    cdef object ends, arrays
    cdef int32_t *centre  # the best prices so far
    cdef int32_t *seen
    cdef int32_t *vertices
    cdef int32_t *pool  # the nodes of the blend's walks
    cdef int32_t *walk
    cdef int64_t bound
    cdef readonly object path  # as nodes, once a cheapest walk was a path that is short enough
    cdef readonly double mixed_hops  # of the blend; no bound can pass it
    cdef readonly int passes
    cdef readonly bint refutes

    def __init__(self, Costs costs not None, ends, walks):
        """For the paths to the `ends`. The blend starts with the `walks`, given as nodes."""
        cdef int64_t n = costs.nodes.n, longest = 2 * <int64_t>costs.nodes.size
        cdef int64_t room = longest + MOST_WALKS * min(n, 256), count
        fine = min(MOST_FINE, max(FIRST_FINE, costs.prices.max() / HOP - 1))
        self.costs, self.ends, self.blend = costs, ends, Blend(n, MOST_WALKS, room, fine)
        self.mixed_hops = NEVER
        self.arrays = [costs.prices.copy(), np.zeros(n, np.int32)]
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
    def least_hops(self):
        return self.bound / <double>HOP

    @property
    def steps(self):
        return self.costs.steps + self.blend.steps

    def walks(self):
        """Those of the blend, as nodes, and the share of each."""
        starts = self.blend.arrays[3][:self.blend.walks + 1].tolist()
        pool = self.arrays[3][:starts[self.blend.walks]].copy()
        return [pool[first:last] for first, last in zip(starts, starts[1:])], self.blend.shares()

    def improve(self, int32_t most_hops, double gap, int rounds):
        """Raises the bound until it passes `most_hops`, or can gain no more than `gap` hops.

        Leaves the costs at the best prices.
        """
        cdef Costs costs = self.costs
        cdef const int32_t *ends = ints_at(self.ends)
        cdef int32_t n = costs.nodes.n, vertex, end, length = 0, turn
        cdef int64_t bound, count = len(self.ends)
        cdef double wanted, gain
        cdef bint is_best = True, is_path = False
        with nogil:
            for turn in range(rounds):
                self.passes += 1
                end = costs.cheapest(ends, count)
                bound = costs.best[end].cost - HOP
                for vertex in range(n):
                    bound -= costs.price[vertex] - HOP
                self.refutes = bound > <int64_t>most_hops * HOP
                is_best = bound > self.bound
                if is_best:
                    self.bound = bound
                    memcpy(self.centre, costs.price, 4 * <size_t>n)
                if self.refutes or costs.best[end].cost == NEVER:
                    break
                length = costs.trace(end, self.walk)
                is_path = length <= most_hops + 1 and self.is_path(length)
                if is_path or not self.add(length):
                    break
                self.mixed_hops = self.blend.optimise()
                if turn + 1 == rounds:
                    break
                gain = self.mixed_hops - self.bound / <double>HOP
                if gain < gap + GAP_PER_FINE * self.blend.fine:
                    if self.blend.excess() > 1e-3 and self.blend.fine < MOST_FINE:
                        self.blend.fine = min(MOST_FINE, self.blend.fine * FINE_GROWTH)
                        self.mixed_hops = self.blend.optimise()
                    elif self.mixed_hops <= most_hops or gain < 0.01:
                        break
                for vertex in range(n):
                    wanted = HOP * (1 + self.blend.surcharge(vertex))
                    costs.price[vertex] = <int32_t>(
                        self.centre[vertex] + PACE * (wanted - self.centre[vertex]) + 0.5
                    )
                if not costs.fill() or costs.watch.expired():
                    break
            if not is_best:
                memcpy(costs.price, self.centre, 4 * <size_t>n)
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
        cdef int32_t step, start = self.blend.starts[self.blend.walks]
        for step in range(length):
            self.vertices[step] = self.costs.nodes.vertex[self.walk[step]]
        if not self.blend.add(self.vertices, length, self.seen):
            return False
        memcpy(self.pool + start, self.walk, 4 * <size_t>length)
        return True
