cimport cython
from libc.stdint cimport int32_t, int64_t

from rrx.native.common.watch cimport Watch
from rrx.native.engine.long_paths.network cimport Network, Nodes

cdef enum:
    HOP = 1 << 10  # the least price of a vertex


cdef struct Best:  # the cheapest walk to a node, and the cheapest from any other previous vertex
    int32_t cost, previous, otherwise


cdef inline int32_t cost_avoiding(const Best *best, int32_t vertex) noexcept nogil:
    return best.otherwise if best.previous == vertex else best.cost


@cython.final
cdef class Costs:
    cdef readonly Network network
    cdef readonly object prices
    cdef readonly int64_t steps
    cdef const Nodes *nodes
    cdef int32_t *price
    cdef Best *best
    cdef object table
    cdef Watch watch

    cdef bint fill(self) noexcept nogil
    cdef inline void relax(self, int32_t node) noexcept nogil
    cdef int32_t cheapest(self, const int32_t *ends, int64_t count) noexcept nogil
    cdef int32_t trace(self, int32_t node, int32_t *walk) noexcept nogil
