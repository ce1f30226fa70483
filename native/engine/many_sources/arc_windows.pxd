from libc.stdint cimport int32_t, uint8_t

from rrx.native.engine.events cimport Events, Index
from rrx.native.engine.rules cimport Span


cdef struct Successor:
    int32_t event  # which can follow another of its own slot at once
    int32_t next  # the next successor from that other event; 0: none


cdef class ArcWindows:
    cdef Index index
    cdef readonly Events events
    cdef object arrays
    cdef const uint8_t *in_time  # of each slot: whether it lies between start and end
    cdef const uint8_t *may_begin  # of each arc: whether its tail could begin a path with it
    cdef int32_t *place  # of each event, in `by_vertex`
    cdef Span *window  # of each arc: the places of the events after which it can be taken
    cdef int32_t *first_successor  # of each event; 0: none
    cdef Successor *successor  # from 1

    cdef void fill_slot(self, int32_t slot, const void *rules, Span *last) noexcept nogil
