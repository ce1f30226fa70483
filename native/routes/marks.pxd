from libc.stdint cimport int32_t, int64_t, uint64_t

from rrx.native.routes.plan cimport Plan, Range, Side, Task


# A breadth-first search over the arcs of one side.
cdef struct Sweep:
    const Side *side
    int32_t *hops  # of the shortest walk that ends with the arc; 0: none yet
    int32_t *skip  # 0 for an arc not yet seen, else a later arc before which none is left to see
    int32_t *queue  # the arcs seen
    int32_t done, size  # of the queue
    int32_t level  # the hops of the arcs that were added last
    int64_t latest  # arcs whose `time` is beyond it are left out


cdef class Marks:
    cdef Plan plan
    cdef object arrays
    cdef Sweep forward, backward
    cdef int32_t root, goal, max_hops
    cdef bint apply  # if not, none were made, and a search may take any arc
    cdef uint64_t *bits  # by forward position: whether the arc is marked
    cdef int32_t *to_go  # of a marked arc: the fewest hops to a goal, its own included
    cdef int32_t *end  # of each vertex's marked arcs; 0: none
    cdef int64_t work
    cdef char padding[128]  # keeps the fields of two threads off one cache line

    cdef bint mark_task(self, const Task *task) noexcept nogil
    cdef void leave(self, const Task *task) noexcept nogil
    cdef bint go_forward(self) noexcept nogil
    cdef void aim(self, int32_t max_hops) noexcept nogil
    cdef void aim_at(self, Range last) noexcept nogil
    cdef bint mark(self) noexcept nogil
