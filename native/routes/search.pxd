from libc.stdint cimport int32_t, int64_t, uint64_t

from rrx.native.routes.marks cimport Marks
from rrx.native.routes.plan cimport Plan, Range, Task

cdef enum Outcome:
    FOUND
    PAUSED
    EXHAUSTED

cdef enum:
    WORK_PER_PAUSE = 1 << 16


# An arc with which some paths of a route end.
cdef struct Step:
    int32_t arc
    Range after  # the steps of the route without its last vertex that this one can follow
    int32_t next  # while it waits in a branch: the next step to the same vertex; 0: none
    Range window  # once it is taken: that of its arc


# A vertex by which a route can be extended.
cdef struct Branch:
    int32_t vertex, first_step


# A vertex of the route, and the paths up to it.
cdef struct Level:
    int32_t vertex
    int32_t first_step, size  # its steps, in order of arrival
    int32_t width  # words in each of its sums
    int64_t first_sum  # sum i is the number of paths that end with one of the first i steps
    int32_t next_branch, end_branch
    int32_t end_step  # of those that wait in its branches


cdef struct Stack:
    void *items
    int64_t capacity


cdef class Search:
    cdef Plan plan
    cdef Marks marks
    cdef object array
    cdef int32_t *tail_step  # of each vertex: its last step in the branches being made, or VISITED
    cdef Stack level_stack, step_stack, branch_stack, sum_stack
    cdef Level *levels
    cdef Step *steps
    cdef Branch *branches
    cdef uint64_t *sums
    cdef Task task
    cdef const Level *guide  # if set, the only route to take
    cdef int32_t hops, min_hops, max_hops
    cdef int32_t part, parts, turn
    cdef bint must_branch
    cdef int64_t next_pause, free_bytes
    cdef readonly int64_t work, routes
    cdef readonly bint out_of_memory
    cdef char padding[128]  # keeps the fields of two threads off one cache line

    cdef void begin(self, const Task *task, int32_t min_hops, int32_t max_hops) noexcept nogil
    cdef void share(self, int32_t part, int32_t parts) noexcept nogil
    cdef Outcome advance(self) noexcept nogil


cdef inline const uint64_t *count_of(const Level *level, const uint64_t *sums) noexcept nogil:
    """The number of paths of the route up to that level, in `width` words, the lowest first."""
    return sums + level.first_sum + <int64_t>level.size * level.width
