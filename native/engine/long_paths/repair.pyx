"""A local search that turns a walk into a path, by rerouting one stretch at a time.

A stretch around a repeated vertex is found again by a `Beam`, in which a vertex of the rest of the
walk costs a *penalty*. A vertex that stays repeated gets a higher one, so the walk gives way
elsewhere. This finds the paths that need nearly everybody.

Invariant: `walk` is a walk from a start to one of the ends, and `visits` counts its vertices.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memmove

from rrx.native.common.buffers cimport ints_at
from rrx.native.common.mixing cimport draw
from rrx.native.engine.long_paths.beam cimport Beam
from rrx.native.engine.long_paths.costs cimport HOP
from rrx.native.engine.long_paths.network cimport NEVER, Network

import numpy as np

cdef enum:
    WIDTH = 2
    LEAST_REACH = 4  # a bound on the hops before and after a conflict is drawn between these
    MOST_REACH = 20
    PENALTY_STEP = HOP // 4
    HOP_PENALTY_STEP = HOP // 64
    MOST_PENALTY = HOP << 10
    NOISE = HOP // 4
    MOVES_PER_DECAY = 200  # after which each penalty loses a quarter of what it has gained


cdef inline int32_t raised(int32_t penalty, int32_t step) noexcept nogil:
    return min(penalty + step, <int32_t>MOST_PENALTY)


@cython.final
cdef class Repair:
    cdef Beam beam
    cdef object arrays, ends
    cdef const int32_t *end
    cdef int32_t *walk
    cdef int32_t *stretch
    cdef int32_t *visits
    cdef int32_t *penalties
    cdef int32_t *base
    cdef int32_t length, room, most_hops, end_count, hop_penalty
    cdef uint64_t key, draws
    cdef int64_t moves

    def __init__(self, Network network not None, ends, walk, multipliers, most_hops, key, watch):
        """Starts from the `walk`. `ends` ascend, and `multipliers` rank the unused vertices."""
        cdef int32_t n = network.nodes.n
        self.beam, self.ends, self.end = Beam(network, WIDTH, NEVER, watch), ends, ints_at(ends)
        self.length, self.room, self.end_count = len(walk), len(walk) + 2 * n, len(ends)
        self.most_hops, self.key = most_hops, key
        self.arrays = (
            np.resize(walk, self.room),
            np.empty(n + 1, np.int32),
            np.bincount(network.vertices[walk], minlength=n).astype(np.int32),
            np.full(n, HOP, np.int32),
            np.minimum(multipliers, 16 * HOP).astype(np.int32) // 4,
        )
        self.walk, self.stretch = ints_at(self.arrays[0]), ints_at(self.arrays[1])
        self.visits, self.penalties = ints_at(self.arrays[2]), ints_at(self.arrays[3])
        self.base = ints_at(self.arrays[4])

    @property
    def steps(self):
        return self.beam.steps

    def run(self, int64_t effort):
        """The path, as nodes, or None if the effort was spent first."""
        cdef int64_t last_step = self.beam.steps + effort
        cdef int32_t place
        with nogil:
            place = self.conflict()
            while place >= 0 and self.beam.steps < last_step and not self.beam.watch.expired():
                self.reroute(place)
                place = self.conflict()
        self.beam.watch.check()
        return self.arrays[0][:self.length].copy() if place < 0 else None

    cdef inline int32_t below(self, int32_t bound) noexcept nogil:
        self.draws += 1
        return (draw(self.key, self.draws) >> 32) * bound >> 32

    cdef int32_t conflict(self) noexcept nogil:
        """A random place whose vertex is repeated, or any if the path is too long; else -1."""
        cdef int32_t place, chosen = -1, repeats = 0
        for place in range(self.length):
            if self.visits[self.beam.nodes.vertex[self.walk[place]]] > 1:
                repeats += 1
                if not self.below(repeats):
                    chosen = place
        if self.length > self.most_hops + 1 and (chosen < 0 or not self.below(3)):
            self.hop_penalty = raised(self.hop_penalty, HOP_PENALTY_STEP)
            return self.below(self.length)
        return chosen

    cdef void reroute(self, int32_t place) noexcept nogil:
        cdef const int32_t *vertex_of = self.beam.nodes.vertex
        cdef int32_t reach = LEAST_REACH + self.below(MOST_REACH - LEAST_REACH)
        cdef int32_t first = place - 1 - self.below(reach), last = place + 1 + self.below(reach)
        cdef int32_t step, count, node, prefix = -1, cost = NEVER
        cdef int32_t repeated = vertex_of[self.walk[place]]
        cdef bint from_start = first <= 0, to_end = last >= self.length - 1
        cdef const int32_t *goals = self.end if to_end else self.walk + last
        cdef int32_t goal_count = self.end_count if to_end else 1
        first, last = max(first, 0), min(last, self.length - 1)
        self.count(first, last, -1)
        self.moves += 1
        self.set_multipliers()
        self.beam.steps += 8 * self.beam.nodes.n + self.length
        self.beam.fill(-1 if from_start else self.walk[first], goals[goal_count - 1])
        for step in range(goal_count):
            node = goals[step]
            if self.beam.sizes[node] and self.beam.lists[<int64_t>node * WIDTH].cost < cost:
                cost = self.beam.lists[<int64_t>node * WIDTH].cost
                prefix = self.beam.lists[<int64_t>node * WIDTH].prefix
        if prefix >= 0:
            count = self.beam.trace(prefix, self.stretch)
            if self.length + count - (last + 1 - first) <= self.room:
                step = self.length - last - 1
                memmove(self.walk + first + count, self.walk + last + 1, 4 * <size_t>step)
                memcpy(self.walk + first, self.stretch, 4 * count)
                self.length, last = self.length + count - (last + 1 - first), first + count - 1
        self.count(first, last, 1)
        if self.visits[repeated] > 1:
            self.penalties[repeated] = raised(self.penalties[repeated], PENALTY_STEP)

    cdef inline void count(self, int32_t first, int32_t last, int32_t change) noexcept nogil:
        cdef int32_t place
        for place in range(first, last + 1):
            self.visits[self.beam.nodes.vertex[self.walk[place]]] += change

    cdef inline void set_multipliers(self) noexcept nogil:
        """Sets the beam's costs. A vertex that was often repeated costs more even while free."""
        cdef int32_t vertex, penalty
        for vertex in range(self.beam.nodes.n):
            if self.moves % MOVES_PER_DECAY == 0:
                self.penalties[vertex] -= (self.penalties[vertex] - HOP) // 4
            penalty = self.penalties[vertex] * (16 if self.visits[vertex] else 3) // 16
            penalty += self.hop_penalty
            self.beam.multiplier[vertex] = self.base[vertex] + penalty + self.below(NOISE)
