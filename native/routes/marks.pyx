"""Marks the arcs of the walks that lead from a task's first arcs to a goal in time.

A breadth-first search goes forward from the first arcs, and another backward from the goals over
the arcs that the first has seen. Each looks at an arc once, and at none outside the task's span.

Invariant: every path is a walk, so a search that keeps to the marked arcs misses no path.
"""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memset

from rrx.native.common.buffers cimport ints_at, words_at
from rrx.native.common.thresholds cimport threshold
from rrx.native.routes.plan cimport NOWHERE, Plan, Range, Task

import numpy as np

cdef enum:
    FEW_ARCS = 32  # a search over no more than these is quicker than marking them


cdef void blank(Sweep *sweep, int64_t arcs) noexcept nogil:
    memset(sweep.hops, 0, (arcs + 1) * sizeof(int32_t))
    memset(sweep.skip, 0, (arcs + 1) * sizeof(int32_t))


cdef inline void clear(Sweep *sweep) noexcept nogil:
    cdef int32_t at
    for at in range(sweep.size):
        sweep.hops[sweep.queue[at]] = sweep.skip[sweep.queue[at]] = 0
    sweep.done, sweep.size, sweep.level = 0, 0, 1


cdef inline void add(Sweep *sweep, Range arcs) noexcept nogil:
    """Queues those of the arcs that are new and in time."""
    cdef int32_t *skip = sweep.skip
    cdef int32_t arc = arcs.begin, size = sweep.size, ahead
    while arc < arcs.end:
        if ahead := skip[arc]:
            if skip[ahead]:  # halves the way for the next time
                ahead = skip[ahead]
                skip[arc] = ahead
            arc = ahead
        elif sweep.side.time[arc] > sweep.latest:
            break
        else:
            skip[arc], sweep.hops[arc], sweep.queue[size] = arcs.end, sweep.level, arc
            size += 1
            arc += 1
    sweep.size = size


cdef class Marks:
    def __init__(self, Plan plan not None):
        self.plan, self.apply = plan, True
        by_arc = np.empty((7, plan.m + 1), np.int32)
        bits, ends = np.zeros(plan.m // 64 + 1, np.uint64), np.zeros(plan.n, np.int32)
        self.arrays = by_arc, bits, ends
        self.forward.side, self.backward.side = &plan.forward, &plan.backward
        self.forward.hops, self.backward.hops = ints_at(by_arc[0]), ints_at(by_arc[1])
        self.forward.skip, self.backward.skip = ints_at(by_arc[2]), ints_at(by_arc[3])
        self.forward.queue, self.backward.queue = ints_at(by_arc[4]), ints_at(by_arc[5])
        self.to_go, self.bits, self.end = ints_at(by_arc[6]), words_at(bits), ints_at(ends)

    cdef bint mark_task(self, const Task *task) noexcept nogil:
        """Marks the ways to the task's own goal, and says whether there may be one."""
        self.leave(task)
        while self.forward.level < self.plan.max_hops and self.go_forward():
            pass
        self.aim(self.plan.max_hops)
        self.apply = self.forward.size > threshold(FEW_ARCS, 2)
        cdef int32_t at, arc
        for at in range(self.forward.size):  # most often fewer than the goal's arcs
            arc = self.forward.queue[at]
            if self.plan.forward.far[arc] == task.goal:
                if not self.apply:
                    return True
                arc = self.plan.forward.twin[arc]
                if arc >= task.last.begin:
                    self.aim_at(Range(arc, arc + 1))
        return self.mark()

    cdef void leave(self, const Task *task) noexcept nogil:
        """Begins the forward search with the task's first arcs."""
        if not self.forward.level:
            # On first use, by the thread that owns the arrays. `np.zeros` would be slower, as a
            # fresh page that is read before it is written interrupts every other thread.
            blank(&self.forward, self.plan.m)
            blank(&self.backward, self.plan.m)
        self.root, self.goal = NOWHERE if self.plan.walks else task.root, task.goal
        self.forward.latest = task.deadline
        self.backward.latest = -self.plan.forward.time[task.first.begin]
        clear(&self.forward)
        add(&self.forward, task.first)

    cdef bint go_forward(self) noexcept nogil:
        """Takes the forward search one hop further, and says whether it found an arc."""
        cdef Sweep sweep = self.forward  # a copy, which the compiler can keep in registers
        cdef int32_t at, arc, head, size = sweep.size
        sweep.level += 1
        for at in range(sweep.done, size):
            arc = sweep.queue[at]
            head = sweep.side.far[arc]
            if head != self.root and head != self.goal:
                add(&sweep, sweep.side.window[arc])
        self.work += size - sweep.done
        sweep.done = size
        self.forward = sweep
        return sweep.size > size

    cdef void aim(self, int32_t max_hops) noexcept nogil:
        """Removes all marks, before `aim_at` names the last arcs of walks of at most these hops."""
        cdef int32_t at, arc
        for at in range(self.backward.size):
            arc = self.backward.queue[at]
            self.bits[self.plan.backward.twin[arc] >> 6] = 0
            self.end[self.plan.backward.far[arc]] = 0
        clear(&self.backward)
        self.max_hops = max_hops

    cdef void aim_at(self, Range last) noexcept nogil:
        add(&self.backward, last)

    cdef bint mark(self) noexcept nogil:
        """Searches backward, and says whether it marked an arc."""
        cdef Sweep sweep = self.backward
        cdef int32_t arc, twin, tail, before, after
        cdef bint found = False
        while sweep.done < sweep.size:
            arc = sweep.queue[sweep.done]
            sweep.done += 1
            twin, after = sweep.side.twin[arc], sweep.hops[arc]
            before = self.forward.hops[twin]
            if not before or before - 1 > self.max_hops - after:
                continue
            found, tail = True, sweep.side.far[arc]
            self.bits[twin >> 6] |= <uint64_t>1 << (twin & 63)
            self.to_go[twin], self.end[tail] = after, max(self.end[tail], twin + 1)
            if tail != self.root and after < self.max_hops:
                sweep.level = after + 1
                add(&sweep, sweep.side.window[arc])
        self.work += sweep.size
        self.backward = sweep
        return found
