"""Which arc can follow which, and the tasks into which the paths of a query fall.

The arcs that may follow an arc are a range, its *window*, of those that leave its head. So are
those that may precede it. Once the windows are known, a search needs to compare no waits.

A span gives each first arc a deadline of its own. Neighbouring first arcs share a task if the same
last arcs meet their deadlines, as then the same paths do.

Invariant: among the arcs into one vertex, both ends of the window rise with the arrival. Each path
belongs to just one task. Nothing is written once the plan is built, so threads need no lock.
"""

from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t

from rrx.native.common.buffers cimport address, bytes_at, ints_at, longs_at

import numpy as np


cdef class Plan:
    def __init__(
        self, arcs, min_wait, max_wait, bint strict, max_hops, span, target, closed, walks
    ):
        self.n, self.m, self.arrays = len(min_wait), len(arcs.tails), []
        self.max_hops, self.span, self.closed, self.walks = max_hops, span, closed, walks
        self.target = NOWHERE if target is None else target
        self.takes_time = not np.array_equal(arcs.times, arcs.arrivals)
        order = np.argsort(arcs.arrivals, kind="stable") if self.takes_time else None
        self.arcs, places = np.empty(self.m, np.int32), np.empty(self.m, np.int32)
        cdef const int32_t *tail = ints_at(arcs.tails)
        cdef const int32_t *head = ints_at(arcs.heads)
        cdef const int64_t *time = longs_at(arcs.times)
        cdef const int64_t *arrival = longs_at(arcs.arrivals)
        cdef const int64_t *by_arrival = longs_at(order)
        cdef int32_t *arc_at = ints_at(self.arcs)
        cdef int32_t *place = ints_at(places)
        cdef Side *forward = &self.forward
        cdef Side *backward = &self.backward
        self.allocate_side(forward, tail)
        self.allocate_side(backward, head)

        # Two counting sorts. Each fills a vertex's arcs from their end, which leaves its start.
        cdef int32_t rank, arc, at, vertex
        for arc in range(self.m - 1, -1, -1):
            forward.start[tail[arc]] -= 1
            at = place[arc] = forward.start[tail[arc]]
            arc_at[at], forward.far[at], forward.time[at] = arc, head[arc], time[arc]
        for rank in range(self.m):
            arc = rank if by_arrival == NULL else by_arrival[rank]
            backward.start[head[arc]] -= 1
            at = forward.twin[place[arc]] = backward.start[head[arc]]
            backward.twin[at], backward.far[at] = place[arc], tail[arc]
            backward.time[at] = -arrival[arc]
        cdef const int64_t *least = longs_at(min_wait)
        cdef const int64_t *most = longs_at(max_wait)
        for vertex in range(self.n):
            self.link(vertex, least[vertex], most[vertex], strict)

    def begin_with(self, tails, may_begin):
        """Makes the tasks, in order of their first departure."""
        self.tasks = <Task *>self.allocate(np.count_nonzero(may_begin), f"V{sizeof(Task)}")
        cursors = np.zeros((3, self.n), np.int32)
        cdef int32_t *passed = ints_at(cursors[0])  # how many of the arcs that leave a vertex
        cdef int32_t *in_time = ints_at(cursors[1])  # how many into it meet the latest deadline
        cdef int32_t *latest = ints_at(cursors[2])  # its last task, from 1
        cdef const int32_t *tail = ints_at(tails)
        cdef const uint8_t *allowed = bytes_at(may_begin)
        cdef const Side *backward = &self.backward
        cdef Task task
        cdef Task *before
        cdef int32_t arc, at
        self.task_count = 0
        for arc in range(self.m):
            task.root = tail[arc]
            at = self.forward.start[task.root] + passed[task.root]
            passed[task.root] += 1
            if not allowed[arc]:
                continue
            task.goal = task.root if self.closed else self.target
            task.first, task.last = Range(at, at + 1), Range(0, 0)
            task.deadline = self.deadline_after(self.forward.time[at])
            if task.goal != NOWHERE:
                task.last.end = backward.start[task.goal + 1]
                task.last.begin = task.last.end - in_time[task.goal]
                while (
                    task.last.begin > backward.start[task.goal]
                    and -backward.time[task.last.begin - 1] <= task.deadline
                ):
                    task.last.begin -= 1
                in_time[task.goal] = task.last.end - task.last.begin
                if not in_time[task.goal]:
                    continue
                task.deadline = -backward.time[task.last.begin]
                if task.deadline < self.forward.time[at]:
                    continue
            before = self.tasks + latest[task.root] - 1 if latest[task.root] else NULL
            if before != NULL and before.first.end == at and before.deadline == task.deadline:
                before.first.end += 1
            else:
                task.previous, task.next = latest[task.root] - 1, NO_TASK
                if before != NULL:
                    before.next = self.task_count
                self.tasks[self.task_count] = task
                self.task_count += 1
                latest[task.root] = self.task_count

    def roots(self):
        """The first vertex of each task."""
        return np.array([self.tasks[task].root for task in range(self.task_count)], np.int32)

    cdef void *allocate(self, size, dtype) except NULL:
        array = np.empty(size + 1, dtype)
        self.arrays.append(array)
        return address(array, array.itemsize)

    cdef int allocate_side(self, Side *side, const int32_t *vertices) except -1:
        """Leaves in `start` where the arcs of each vertex end."""
        side.start = <int32_t *>self.allocate(self.n, np.int32)
        side.far = <int32_t *>self.allocate(self.m, np.int32)
        side.time = <int64_t *>self.allocate(self.m, np.int64)
        side.window = <Range *>self.allocate(self.m, np.int64)
        side.twin = <int32_t *>self.allocate(self.m, np.int32)
        cdef int32_t vertex, arc
        for vertex in range(self.n + 1):
            side.start[vertex] = 0
        for arc in range(self.m):
            side.start[vertices[arc]] += 1
        for vertex in range(self.n):
            side.start[vertex + 1] += side.start[vertex]
        return 0

    cdef void link(
        self, int32_t vertex, int64_t least, int64_t most, bint strict
    ) noexcept nogil:
        """Sets the windows between the arcs that enter the vertex and those that leave it."""
        cdef Side *forward = &self.forward
        cdef Side *backward = &self.backward
        cdef Range leaving = Range(forward.start[vertex], forward.start[vertex + 1])
        cdef Range entering = Range(backward.start[vertex], backward.start[vertex + 1])
        cdef Range window = Range(leaving.begin, leaving.begin)
        cdef int32_t at, arc
        cdef int64_t arrival, shortest
        for at in range(entering.end - 1, entering.begin - 1, -1):
            arc, arrival, shortest = backward.twin[at], -backward.time[at], least
            if strict and least == 0 and (not self.takes_time or forward.time[arc] == arrival):
                shortest = 1
            while window.begin < leaving.end and forward.time[window.begin] - arrival < shortest:
                window.begin += 1
            window.end = max(window.end, window.begin)
            while window.end < leaving.end and forward.time[window.end] - arrival <= most:
                window.end += 1
            forward.window[arc] = window
        window = Range(entering.end, entering.end)
        for arc in range(leaving.begin, leaving.end):
            while (
                window.begin > entering.begin
                and forward.window[backward.twin[window.begin - 1]].begin <= arc
            ):
                window.begin -= 1
            while (
                window.end > window.begin
                and forward.window[backward.twin[window.end - 1]].end <= arc
            ):
                window.end -= 1
            backward.window[forward.twin[arc]] = window

    cdef int64_t deadline_after(self, int64_t departure) noexcept nogil:
        if self.span == INT64_MAX or departure > INT64_MAX - self.span:
            return INT64_MAX
        return departure + self.span
