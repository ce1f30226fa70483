cimport cython
from libc.stdint cimport int32_t, int64_t

from rrx.native.common.watch cimport Watch
from rrx.native.engine.long_paths.network cimport Network, Nodes

cdef enum:
    HOP = 1 << 10  # the least multiplier of a vertex


cdef struct Best:  # the cheapest walk to a node, and the cheapest from any other previous vertex
    int32_t cost, previous, otherwise


cdef struct Return:  # a link to a later node
    int32_t node, later


cdef struct Moment:
    int32_t arrivals, last, returns  # where its arrivals begin, and its nodes and returns end


cdef inline int32_t cost_avoiding(const Best *best, int32_t vertex) noexcept nogil:
    return best.cost ^ (best.cost ^ best.otherwise) & -<int32_t>(best.previous == vertex)


@cython.final
cdef class Costs:
    cdef readonly Network network
    cdef readonly object multipliers
    cdef readonly int64_t steps
    cdef const Nodes *nodes
    cdef int32_t *multiplier
    cdef Best *best
    cdef object arrays, starts
    cdef int32_t *program
    cdef Return *returns
    cdef Moment *moments
    cdef const int32_t *start
    cdef int32_t moment_count, start_count
    cdef Watch watch

    cdef bint fill(self) noexcept nogil
    cdef void compile(self) noexcept nogil
    cdef inline const int32_t *relax_waiting(
        self, const int32_t *entry, int32_t node, int32_t last
    ) noexcept nogil
    cdef inline const int32_t *relax_arrivals(
        self, const int32_t *entry, int32_t node, int32_t last
    ) noexcept nogil
    cdef inline bint relax_returns(self, int32_t first, int32_t last) noexcept nogil
    cdef int32_t cheapest(self, const int32_t *ends, int64_t count) noexcept nogil
    cdef int32_t trace(self, int32_t node, int32_t *walk) noexcept nogil
