from libc.stdint cimport int32_t, int64_t

cdef enum:
    NOWHERE = -1  # no vertex


cdef struct Range:
    int32_t begin, end


# The arcs in one direction of time. Forward, each vertex has the arcs that leave it, by departure.
# Backward, it has those that enter it, latest arrival first. An arc is its position here.
cdef struct Side:
    int32_t *start  # of each vertex's arcs
    int32_t *far  # the arc's other vertex
    int64_t *time  # forward the departure, backward minus the arrival; so it rises on both sides
    Range *window  # the arcs of `far` that the waits allow next to this one
    int32_t *twin  # the arc's position on the other side


# The paths that begin with some arcs of one vertex, and have the same deadline.
cdef struct Task:
    int32_t root, goal  # the first vertex, and the last or NOWHERE
    Range first  # forward positions
    Range last  # backward positions of the arcs into the goal that arrive by the deadline
    int64_t deadline


cdef class Plan:
    cdef Side forward, backward
    cdef Task *tasks
    cdef readonly int32_t n, m, task_count, max_hops, target
    cdef readonly bint closed, walks, takes_time
    cdef int64_t span
    cdef readonly object arcs
    cdef object block
    cdef int64_t allocated

    cdef void *allocate(self, int64_t size) except NULL
    cdef int allocate_side(self, Side *side, const int32_t *vertices) except -1
    cdef void link(
        self, int32_t vertex, int64_t least, int64_t most, bint strict
    ) noexcept nogil
    cdef int64_t deadline_after(self, int64_t departure) noexcept nogil
