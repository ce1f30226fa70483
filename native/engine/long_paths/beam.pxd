cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from rrx.native.common.watch cimport Watch
from rrx.native.engine.long_paths.network cimport Network, Nodes


cdef struct Prefix:  # a path, as its last node and the prefix before it
    int32_t node, parent, hops


cdef struct Entry:
    int32_t cost, prefix


@cython.final
cdef class Beam:
    cdef Network network
    cdef const Nodes *nodes
    cdef Watch watch
    cdef object arrays
    cdef int32_t *multiplier
    cdef Prefix *prefixes
    cdef uint64_t *sets  # the vertices of each prefix
    cdef Entry *lists  # of each node
    cdef int32_t *sizes
    cdef int32_t width, words, most_hops, first, last
    cdef int64_t count, room
    cdef readonly int64_t steps

    cdef void fill(self, int32_t origin, int32_t until) noexcept nogil
    cdef int32_t trace(self, int32_t prefix, int32_t *path) noexcept nogil
    cdef inline void arrive(self, int32_t node) noexcept nogil
    cdef inline bint gather(self, int32_t node, int32_t before, int32_t bit) noexcept nogil
    cdef inline bint covers(self, int32_t prefix, const uint64_t *bits, int32_t bit) noexcept nogil
    cdef inline Entry extended(self, Entry entry, int32_t node) noexcept nogil
