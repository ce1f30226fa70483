"""Tallies each vertex's share of the fewest-hop paths from a source to every other vertex.

A job is a source, and takes one number of hops after another. The *open* targets are those that a
walk of so many hops reaches, but no shorter path. The arcs of such walks are marked, and the routes
over them are searched twice: to count each target's paths, then to share them out.

A target that only walks reach would stay open, and cost ever more. So a job gives up once such
targets have taken its allowance of work, and is done again when the true hops are known.

Invariant: shares are tallied only after all paths of that many hops are counted, so the tally never
exceeds the truth. One thread sums a source's shares, always in the same order.
"""

from libc.math cimport frexp, ldexp
from libc.stdint cimport int32_t, int64_t, uint64_t

from rrx.native.common.buffers cimport address, ints_at
from rrx.native.routes.plan cimport Range, Task
from rrx.native.routes.search cimport EXHAUSTED, FOUND, Level, Outcome, count_of
from rrx.native.routes.workers cimport Worker

import numpy as np


# The number `value * 2**(64 * words)`, since counts of paths can exceed the largest double.
cdef struct Large:
    double value
    int64_t words


cdef struct Vertex:
    Large paths  # that end here
    double score  # its shares so far
    int64_t last_route  # to have given it a share
    bint seen


cdef class Sharer(Worker):
    """The keys of its tally are vertices."""

    cdef object arrays, jobs
    cdef const int32_t *task_of
    cdef const int32_t *known_hops
    cdef int32_t *gave_up_at
    cdef int64_t allowance, end_work
    cdef Vertex *vertices
    cdef int32_t *seen
    cdef int32_t *open
    cdef int32_t seen_count, open_count
    cdef char padding[128]  # keeps the fields of two threads off one cache line

    def __init__(self, plan, watch, free_bytes):
        super().__init__(plan, True, watch, free_bytes)
        vertices, lists = np.zeros(plan.n, f"V{sizeof(Vertex)}"), np.empty((2, plan.n), np.int32)
        self.arrays = vertices, lists
        self.vertices = <Vertex *>address(vertices, sizeof(Vertex))
        self.seen, self.open = ints_at(lists[0]), ints_at(lists[1])

    def assign(self, tasks, known_hops, gave_up_at, int64_t allowance):
        """Names each job's task, and where to note the hops at which it gave up.

        `known_hops` is None, or has for each job the fewest hops to each target, and 0 elsewhere.
        """
        self.jobs, self.allowance = (tasks, known_hops, gave_up_at), allowance
        self.task_of, self.known_hops = ints_at(tasks), ints_at(known_hops)
        self.gave_up_at = ints_at(gave_up_at)

    cdef void do(self, int64_t job) noexcept nogil:
        cdef const Task *task = self.plan.tasks + self.task_of[job]
        cdef const int32_t *known = NULL
        if self.known_hops != NULL:
            known = self.known_hops + job * self.plan.n
        cdef int32_t hops = 0
        cdef int64_t allowance = self.allowance, before
        cdef bint is_overdue
        self.marks.leave(task)
        self.seen_count = self.open_count = 0
        while hops < self.plan.max_hops and not self.must_stop():
            is_overdue = self.open_count > 0 and known == NULL
            if not self.open_count and self.seen_count == self.plan.n - 1:
                break
            if hops and not self.marks.go_forward():
                if not self.open_count or hops >= self.seen_count:
                    break
            hops += 1
            self.open_new_targets(task.root, known)
            before = self.work()
            if not self.count_paths(task, hops, known, before + allowance if is_overdue else -1):
                self.gave_up_at[job] = hops
                break
            allowance -= (self.work() - before) * is_overdue
            if self.close_targets() and hops > 1:
                self.share_out(task, hops)
        self.hand_in()

    cdef void open_new_targets(self, int32_t root, const int32_t *known) noexcept nogil:
        cdef int32_t at, head
        for at in range(self.marks.forward.done, self.marks.forward.size):
            head = self.plan.forward.far[self.marks.forward.queue[at]]
            if not self.vertices[head].seen and head != root:
                self.vertices[head].seen, self.seen[self.seen_count] = True, head
                self.seen_count += 1
                if known == NULL or known[head]:
                    self.open[self.open_count] = head
                    self.open_count += 1

    cdef bint count_paths(
        self, const Task *task, int32_t hops, const int32_t *known, int64_t end_work
    ) noexcept nogil:
        """Counts those of so many hops to each open target. False if it was cut short."""
        cdef const int32_t *start = self.plan.backward.start
        cdef int32_t at, target
        cdef Outcome outcome
        self.marks.aim(hops)
        for at in range(self.open_count):
            target = self.open[at]
            if known == NULL or known[target] == hops:
                self.marks.aim_at(Range(start[target], start[target + 1]))
        self.marks.mark()
        self.search.begin(task, hops, hops)
        while (outcome := self.search.advance()) != EXHAUSTED:
            if outcome == FOUND:
                add_to(&self.vertices[self.search.levels[hops].vertex].paths, self.route_paths())
            elif self.must_stop() or 0 <= end_work < self.work():
                return False
        return not self.must_stop() and not 0 <= end_work < self.work()

    cdef bint close_targets(self) noexcept nogil:
        """Closes those that have paths, and says whether there were any."""
        cdef int32_t at, before = self.open_count
        self.open_count = 0
        for at in range(before):
            if self.vertices[self.open[at]].paths.value == 0:
                self.open[self.open_count] = self.open[at]
                self.open_count += 1
        return self.open_count < before

    cdef void share_out(self, const Task *task, int32_t hops) noexcept nogil:
        cdef Outcome outcome
        cdef Large whole
        cdef Vertex *inner
        cdef double share
        cdef int32_t level
        self.search.begin(task, hops, hops)
        while (outcome := self.search.advance()) != EXHAUSTED:
            if outcome == FOUND:
                whole = self.vertices[self.search.levels[hops].vertex].paths
                share = scaled(self.route_paths(), whole.words) / whole.value
                for level in range(1, hops):
                    inner = self.vertices + self.search.levels[level].vertex
                    if inner.seen and inner.last_route != self.search.routes:  # a walk may return
                        inner.score, inner.last_route = inner.score + share, self.search.routes
            elif self.must_stop():
                return

    cdef Large route_paths(self) noexcept nogil:
        cdef const Level *last = self.search.levels + self.search.hops
        cdef const uint64_t *count = count_of(last, self.search.sums)
        cdef int32_t top = last.width - 1
        while not count[top]:
            top -= 1
        if not top:
            return Large(count[0], 0)
        return Large(ldexp(count[top], 64) + count[top - 1], top - 1)

    cdef void hand_in(self) noexcept nogil:
        """Moves the scores into the tally, each as a whole number times a power of 2."""
        cdef Vertex *vertex
        cdef int32_t at
        cdef int exponent = 0
        cdef double fraction
        for at in range(self.seen_count):
            vertex = self.vertices + self.seen[at]
            fraction = frexp(vertex.score, &exponent)
            # Eight exponents share a shift, which keeps the tally small.
            self.tally.add(
                self.seen[at], <uint64_t>ldexp(fraction, 53 + (exponent & 7)), (exponent & ~7) - 53
            )
            vertex[0] = Vertex(Large(0, 0), 0, 0, False)


cdef inline double scaled(Large number, int64_t words) noexcept nogil:
    """The `value` that the number has with that many `words`, which are no fewer than its own."""
    if number.words == words:
        return number.value
    return ldexp(number.value, 64 * max(number.words - words, -32))


cdef inline void add_to(Large *total, Large term) noexcept nogil:
    cdef int64_t words = max(total.words, term.words)
    total[0] = Large(scaled(total[0], words) + scaled(term, words), words)
