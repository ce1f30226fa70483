"""Which arc can follow which, and the tasks into which the paths of a query fall.

The arcs that may follow an arc are a range, its *window*, of those that leave its head. So are
those that may precede it. Once the windows are known, a search needs to compare no waits.

A span gives each first arc a deadline of its own. Neighbouring first arcs share a task if the same
last arcs meet their deadlines, as then the same paths do.

Invariant: among the arcs into one vertex, both ends of the window rise with the arrival. Each path
belongs to just one task. Nothing is written once the plan is built, so threads need no lock.
"""

from cython.parallel cimport prange
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t

from rrx.native.common.buffers cimport bytes_at, ints_at, longs_at

import numpy as np

cdef enum:
    SIDE_BYTES_PER_ARC = 24


cdef class Plan:
    def __init__(self, arcs, query, int64_t span, bint closed, int threads):
        self.n, self.m = query.n, len(arcs.tails)
        # One block can have huge pages. On a short span, page faults cost as much as the search.
        size = (2 * SIDE_BYTES_PER_ARC + sizeof(Task)) * self.m + 8 * <int64_t>self.n + 128
        self.block = np.empty(size, np.uint8)
        self.max_hops, self.span, self.closed = query.max_hops + closed, span, closed
        self.walks, self.target = query.walks, NOWHERE if query.target is None else query.target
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
        cdef const int64_t *least = longs_at(query.min_wait)
        cdef const int64_t *most = longs_at(query.max_wait)
        cdef bint strict = query.strict
        # No lock: an arc's forward window belongs to its head, and its backward one to its tail.
        for vertex in prange(
            self.n, nogil=True, num_threads=threads, schedule="dynamic", chunksize=64
        ):
            self.link(vertex, least[vertex], most[vertex], strict)

    def begin_with(self, may_begin):
        """Makes the tasks of the arcs that may begin a path, in order of root and then of time."""
        self.tasks = <Task *>self.allocate(np.count_nonzero(may_begin) * sizeof(Task))
        cdef const uint8_t *allowed = bytes_at(may_begin)
        cdef const int32_t *arc_at = ints_at(self.arcs)
        cdef const Side *backward = &self.backward
        cdef Task task
        cdef Task *before
        cdef int32_t root, at
        self.task_count = 0
        for root in range(self.n):
            before, task.root, task.goal = NULL, root, root if self.closed else self.target
            task.last = Range(0, 0)
            if task.goal != NOWHERE:
                task.last = Range(backward.start[task.goal + 1], backward.start[task.goal + 1])
            for at in range(self.forward.start[root], self.forward.start[root + 1]):
                if not allowed[arc_at[at]]:
                    continue
                task.deadline = self.deadline_after(self.forward.time[at])
                if task.goal != NOWHERE:
                    task.last.begin = first_in_time(
                        backward, backward.start[task.goal], task.last.begin, task.deadline
                    )
                    if task.last.begin == task.last.end:
                        continue
                    task.deadline = -backward.time[task.last.begin]
                    if task.deadline < self.forward.time[at]:
                        continue
                if before != NULL and before.first.end == at and before.deadline == task.deadline:
                    before.first.end += 1
                else:
                    task.first, before = Range(at, at + 1), self.tasks + self.task_count
                    before[0] = task
                    self.task_count += 1

    def roots(self):
        """The first vertex of each task."""
        return np.array([self.tasks[task].root for task in range(self.task_count)], np.int32)

    cdef void *allocate(self, int64_t size) except NULL:
        """The next bytes of the block."""
        begin = self.allocated
        self.allocated += (size + 7) & ~7
        assert self.allocated < len(self.block)
        return bytes_at(self.block) + <int64_t>begin

    cdef int allocate_side(self, Side *side, const int32_t *vertices) except -1:
        """Leaves in `start` where the arcs of each vertex end."""
        side.start = <int32_t *>self.allocate((self.n + 1) * sizeof(int32_t))
        side.far = <int32_t *>self.allocate(self.m * sizeof(int32_t))
        side.time = <int64_t *>self.allocate(self.m * sizeof(int64_t))
        side.window = <Range *>self.allocate(self.m * sizeof(Range))
        side.twin = <int32_t *>self.allocate(self.m * sizeof(int32_t))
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


cdef inline int32_t first_in_time(
    const Side *backward, int32_t begin, int32_t known, int64_t deadline
) noexcept nogil:
    """The first position from `begin` on that arrives by the deadline, as all from `known` do."""
    cdef int64_t stride = 1
    while known > begin and -backward.time[known - 1] <= deadline:
        if stride > known - begin or -backward.time[known - stride] > deadline:
            stride = 1
        known -= stride
        stride *= 2
    return known
