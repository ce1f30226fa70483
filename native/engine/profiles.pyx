"""The profile of restless walks: each arrival at a vertex that no later departure reaches as soon.

First departures are taken from the latest to the earliest, each by a breadth-first search. An arc
that a later departure has taken, with at least as many hops to spare, is not taken again, since all
that lies beyond it is known from that departure. So without a limit on hops each arc is taken once.

Invariant: `spare` is a tree of minima. Leaf `leaves + arc` has the most hops, its own included,
that a walk had to spare at the arc, or 0. The leaves past the last arc stay 0, and end a scan.
"""

from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t

import numpy as np

from rrx.native.common.watch cimport Watch


cdef class ProfileSearch:
    cdef const int64_t[::1] starts, times, arrivals, min_wait, max_wait
    cdef const int32_t[::1] heads
    cdef const uint8_t[::1] may_enter, ends
    cdef int32_t[::1] spare, queue, parents, best, improved
    cdef int64_t[::1] earliest, last_arrival, last_time
    cdef int32_t[::1] last_spare
    cdef int64_t leaves, size, deadline, improved_count, target
    cdef int32_t max_hops
    cdef bint strict, limited
    cdef Watch watch

    def __init__(self, index, query, may_enter, Watch watch):
        self.starts, self.heads, self.times, self.arrivals = index[:4]
        self.min_wait = np.ascontiguousarray(query.min_wait)
        self.max_wait = np.ascontiguousarray(query.max_wait)
        self.may_enter, self.ends = may_enter.view(np.uint8), query.ends().view(np.uint8)
        self.strict, self.deadline, self.watch = query.strict, query.deadline, watch
        self.max_hops, self.limited = query.max_hops, not query.unlimited
        self.target = -1 if query.target is None else query.target
        arcs, n = len(index.heads), query.n
        self.leaves = 1 << arcs.bit_length()
        self.spare = np.zeros(2 * self.leaves, np.int32)
        self.queue, self.parents = np.empty((2, arcs), np.int32)
        self.best, self.improved, self.last_spare = np.full((3, n), -1, np.int32)
        self.earliest, self.last_arrival, self.last_time = np.full((3, n), INT64_MAX, np.int64)

    def depart(self, const int32_t[::1] first_arcs):
        """The walks from `first_arcs` that reach an end sooner than any so far, as lists of arcs.

        The arcs share a departure, which is earlier than those of the calls before.
        """
        cdef int64_t at, level_end, done = 0
        cdef int32_t hops = 1, vertex
        self.size = self.improved_count = 0
        with nogil:
            for at in range(first_arcs.shape[0]):
                if self.spare[self.leaves + first_arcs[at]] < self.spare_at(1):
                    self.take(first_arcs[at], -1, self.spare_at(1))
            while done < self.size and hops < self.max_hops:
                hops, level_end = hops + 1, self.size
                while done < level_end:
                    self.extend(done, self.spare_at(hops))
                    done += 1
                    if not done & 0xFFF and self.watch.expired():
                        hops = self.max_hops
                        break
        self.watch.check()
        walks = []
        for vertex in self.improved[: self.improved_count]:
            at, self.best[vertex], walk = self.best[vertex], -1, []
            while at >= 0:
                walk.append(self.queue[at])
                at = self.parents[at]
            walks.append(walk[::-1])
        return walks

    cdef inline int32_t spare_at(self, int32_t hop) noexcept nogil:
        return self.max_hops - hop + 1 if self.limited else 1

    cdef void extend(self, int64_t place, int32_t spare) noexcept nogil:
        """Takes the arcs that may follow the one at `place` in the queue."""
        cdef int32_t arc = self.queue[place], vertex = self.heads[arc]
        cdef int64_t time = self.times[arc] if self.strict else 0, arrival = self.arrivals[arc]
        if vertex == self.target or arrival > self.deadline:
            return
        if (
            arrival == self.last_arrival[vertex]
            and time == self.last_time[vertex]
            and spare <= self.last_spare[vertex]
        ):
            return  # as when several boardings of one trip reach a stop
        self.last_arrival[vertex], self.last_time[vertex] = arrival, time
        self.last_spare[vertex] = spare
        cdef int64_t low = self.starts[vertex], end = self.starts[vertex + 1], high = end, middle
        while low < high:
            middle = (low + high) >> 1
            if self.times[middle] - arrival < self.min_wait[vertex] or (
                self.strict and self.times[middle] <= time
            ):
                low = middle + 1
            else:
                high = middle
        while True:
            low = self.next_open(low, spare)
            if low >= end or self.times[low] - arrival > self.max_wait[vertex]:
                return
            if self.times[low] > self.deadline:
                return
            self.take(low, place, spare)
            low += 1

    cdef inline void take(self, int32_t arc, int32_t parent, int32_t spare) noexcept nogil:
        cdef int64_t node = self.leaves + arc, arrival = self.arrivals[arc]
        cdef int32_t head = self.heads[arc], least = spare
        while node and self.spare[node] < least:
            self.spare[node] = least
            least = min(least, self.spare[node ^ 1])
            node >>= 1
        if arrival > self.deadline or not self.may_enter[head]:
            return
        self.queue[self.size], self.parents[self.size] = arc, parent
        if self.ends[head] and arrival < self.earliest[head]:
            if self.best[head] < 0:
                self.improved[self.improved_count] = head
                self.improved_count += 1
            self.earliest[head], self.best[head] = arrival, self.size
            if head == self.target:
                self.deadline = arrival - 1
        self.size += 1

    cdef inline int64_t next_open(self, int64_t arc, int32_t spare) noexcept nogil:
        """The first arc from `arc` on at which no walk had this many hops to spare."""
        cdef int64_t node = self.leaves + arc
        while self.spare[node] >= spare:
            while node & 1:
                node >>= 1
            node += 1
        while node < self.leaves:
            node = 2 * node + (self.spare[2 * node] >= spare)
        return node - self.leaves
