cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from rrx.native.common.watch cimport Watch
from rrx.native.engine.events cimport Index
from rrx.native.engine.many_sources.arc_windows cimport ArcWindows
from rrx.native.engine.rules cimport Span


cdef extern from "engine/many_sources/rows.h" nogil:
    ctypedef struct Row:
        uint8_t at[64]

    void row_merge(Row *into, const Row *other, bint bits)
    void row_step(Row *row, uint8_t floor, uint8_t beyond)
    bint row_gains(const Row *row, const Row *other, bint bits)
    uint8_t best_mark(const uint8_t *marks, int32_t count)
    void rows_to_columns(const Row *rows, size_t count, int sources, uint8_t *columns)


cdef enum:
    NO_HOPS = 256  # a byte's mark is this minus the hops


cdef struct SlidingWindow:
    int32_t middle  # before this place the vertex has suffixes, and from it on a running best
    int32_t end  # of the places in the running best
    int32_t slot  # for which `summary` holds; -1: none
    int32_t lane  # its number among the sources of the batch; -1: none


@cython.final
cdef class BatchWalks:
    cdef Index index
    cdef ArcWindows arcs
    cdef Watch watch
    cdef object arrays, sources
    cdef const uint8_t *blocked
    cdef bint bits, returns
    cdef uint8_t floor, beyond
    cdef int64_t size  # of `row`: a row for each place, then the best of each vertex, and padding
    cdef Row *row
    cdef Row *suffix  # of each place, during the pass; afterwards the columns
    cdef Row *running  # of each vertex
    cdef Row *summary  # of each vertex: the best of its window
    cdef SlidingWindow *sliding
    cdef int32_t *queue  # a ring as long as a slot
    cdef uint8_t *is_queued

    cdef bint sweep(self) noexcept nogil
    cdef void mark(self, int32_t event, int32_t slot) noexcept nogil
    cdef void slide(self, int32_t vertex, Span window, int32_t slot) noexcept nogil
    cdef bint close_slot(self, int32_t first, int32_t count) noexcept nogil
    cdef void forget(self, Row *row, int32_t vertex) noexcept nogil
    cdef uint8_t *column(self, int32_t lane) noexcept nogil
