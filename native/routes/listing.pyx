"""Lists the paths of some tasks, or one path and the count for each of their routes.

A route's paths are read off the search's levels, from the last arc back. Each step can follow some
step before it, so none of that work is in vain.

Invariant: a lister can be left and taken up again after any path, and the order is always the same.
"""

from libc.stdint cimport int32_t, int64_t, uint64_t

from rrx.native.common.buffers cimport ints_at, words_at
from rrx.native.common.thresholds cimport threshold
from rrx.native.routes.plan cimport Task
from rrx.native.routes.search cimport (
    EXHAUSTED, FOUND, PAUSED, Level, Outcome, Search, Step, count_of
)
from rrx.native.routes.workers cimport Worker

import numpy as np

cdef enum:
    WORK_PER_TURN = 1 << 21


cdef class Lister(Worker):
    cdef Search recount  # follows one route from first arcs of other tasks
    cdef object arrays
    cdef int32_t *arcs
    cdef int32_t *hops
    cdef uint64_t *counts
    cdef int32_t *choice  # of each level: the step of the next path
    cdef int64_t rows, paths, batch_rows
    cdef int32_t task, end_task  # those not yet begun
    cdef bint by_route, in_task, in_route
    cdef char padding[128]  # keeps the fields of two threads off one cache line

    def __init__(self, plan, has_goals, watch, free_bytes, int64_t batch_rows, bint by_route):
        super().__init__(plan, has_goals, watch, free_bytes)
        self.batch_rows, self.by_route = batch_rows, by_route
        self.recount = Search(plan, None, free_bytes // 2)
        room = batch_rows + self.plan.max_hops + 1
        arcs, hops, choices = np.empty((3, room), np.int32)
        counts = np.zeros(room if by_route else 0, np.uint64)
        self.arrays = arcs, hops, counts, choices
        self.arcs, self.hops, self.choice = ints_at(arcs), ints_at(hops), ints_at(choices)
        self.counts = words_at(counts)

    def assign(self, int32_t begin, int32_t end):
        """Gives a finished lister these tasks."""
        self.task, self.end_task = begin, end

    @property
    def finished(self):
        return self.task == self.end_task and not self.in_task

    def drain(self):
        """What was listed since the last call: forward positions, each path's hops, and counts.

        A route's count takes as many words as it has hops, the lowest first.
        """
        arcs, hops, counts, _ = self.arrays
        listed = arcs[:self.rows].copy(), hops[:self.paths].copy(), counts[:self.rows].copy()
        counts[:self.rows] = 0
        self.rows = self.paths = 0
        return listed

    cdef void do(self, int64_t _job) noexcept nogil:
        """Lists until the batch is full or the tasks are done, but only for a short while."""
        cdef int64_t end_work = self.work() + threshold(WORK_PER_TURN, 8)
        cdef const Task *task
        cdef Outcome outcome
        while self.rows < self.batch_rows and self.work() < end_work and not self.must_stop():
            if self.in_route:
                self.in_route = self.choose_next()
                if self.in_route:
                    self.write_path()
            elif self.in_task:
                outcome = self.search.advance()
                self.in_task = outcome != EXHAUSTED
                if outcome == FOUND and (not self.by_route or self.count_route()):
                    self.choose_first(self.search.hops, 0)
                    self.write_path()
                    self.in_route = not self.by_route
            elif self.task < self.end_task:
                task = self.plan.tasks + self.task
                self.task += 1
                self.in_task = self.marks is None or self.marks.mark_task(task)
                self.search.begin(task, 1, self.plan.max_hops)
            else:
                break

    cdef int64_t work(self) noexcept nogil:
        return Worker.work(self) + self.recount.work

    cdef const Step *chosen(self, int32_t level) noexcept nogil:
        return self.search.steps + self.search.levels[level].first_step + self.choice[level]

    cdef void choose_first(self, int32_t level, int32_t step) noexcept nogil:
        """Chooses that step of that level, and the first way to it."""
        self.choice[level] = step
        while level > 1:
            self.choice[level - 1] = self.chosen(level).after.begin
            level -= 1

    cdef bint choose_next(self) noexcept nogil:
        """Moves on to the route's next path, if it has one."""
        cdef int32_t level, end, hops = self.search.hops
        cdef int32_t size = self.search.levels[hops].size
        for level in range(1, hops + 1):
            end = self.chosen(level + 1).after.end if level < hops else size
            if self.choice[level] + 1 < end:
                self.choose_first(level, self.choice[level] + 1)
                return True
        return False

    cdef void write_path(self) noexcept nogil:
        cdef int32_t level
        for level in range(1, self.search.hops + 1):
            self.arcs[self.rows] = self.chosen(level).arc
            self.rows += 1
        self.hops[self.paths] = self.search.hops
        self.paths += 1

    cdef bint count_route(self) noexcept nogil:
        """Writes the route's count in all tasks together. False if an earlier task has it."""
        cdef int32_t root = self.search.task.root, other = self.task - 2
        while other >= 0 and self.plan.tasks[other].root == root:
            if self.has_route(other):
                return False
            other -= 1
        self.add_count(self.search)
        other = self.task
        while other < self.plan.task_count and self.plan.tasks[other].root == root:
            if self.has_route(other):
                self.add_count(self.recount)
            other += 1
        return not self.recount.out_of_memory

    cdef bint has_route(self, int32_t task) noexcept nogil:
        cdef Outcome outcome = PAUSED
        self.recount.guide = self.search.levels
        self.recount.begin(self.plan.tasks + task, self.search.hops, self.search.hops)
        while outcome == PAUSED:
            outcome = self.recount.advance()
        self.search.out_of_memory |= self.recount.out_of_memory
        return outcome == FOUND

    cdef void add_count(self, Search search) noexcept nogil:
        """A hop has under 2**31 arcs to choose from, so a word for each hop is room enough."""
        cdef const Level *last = search.levels + search.hops
        cdef const uint64_t *count = count_of(last, search.sums)
        cdef uint64_t *total = self.counts + self.rows
        cdef uint64_t term
        cdef int32_t word
        cdef bint carry = False
        for word in range(search.hops):
            term = count[word] if word < last.width else 0
            total[word] += term + carry
            carry = total[word] < term or (total[word] == term and carry)
