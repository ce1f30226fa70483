"""Tallies the paths of each route under its last vertex and its hops.

A job is one part of a task. Invariant: each route of a task belongs to just one of its parts.
"""

from libc.stdint cimport int32_t, int64_t, uint64_t

from rrx.native.routes.plan cimport Task
from rrx.native.routes.search cimport EXHAUSTED, FOUND, Level, Outcome, count_of
from rrx.native.routes.workers cimport Worker


cdef class Counter(Worker):
    """The keys of its tally are `vertex * 2**32 + hops`. Cycles all have the vertex 0."""

    cdef public int32_t parts
    cdef const Task *marked
    cdef bint has_walk
    cdef char padding[128]  # keeps the fields of two threads off one cache line

    cdef void do(self, int64_t job) noexcept nogil:
        cdef const Task *task = self.plan.tasks + job // self.parts
        if self.marks is not None:
            if task != self.marked:
                self.marked, self.has_walk = task, self.marks.mark_task(task)
            if not self.has_walk:
                return
        self.search.begin(task, 1, self.plan.max_hops)
        self.search.share(job % self.parts, self.parts)
        cdef Outcome outcome
        cdef const Level *last
        cdef const uint64_t *count
        cdef int64_t key, word
        while (outcome := self.search.advance()) != EXHAUSTED:
            if outcome == FOUND:
                last = self.search.levels + self.search.hops
                count = count_of(last, self.search.sums)
                key = self.search.hops + (0 if self.plan.closed else <int64_t>last.vertex << 32)
                for word in range(last.width):
                    self.tally.add(key, count[word], 64 * word)
            elif self.must_stop():
                return
