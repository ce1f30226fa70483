from libc.stdint cimport int32_t, uint64_t


cdef struct Index:
    int32_t n, events, slots
    bint instant  # no arc takes any time
    const uint64_t *departure  # of each slot
    const uint64_t *arrival
    const int32_t *slot_start  # its first event
    const int32_t *slot  # of each event
    const int32_t *head
    const int32_t *arc_start
    const int32_t *tail  # of each arc
    const int32_t *vertex_start  # its first place in `by_vertex`
    const int32_t *by_vertex
    const int32_t *slot_at  # of each place, so that a search for a window reads one array


cdef enum:
    ARC_PADDING = 16  # so that a loop over `tail` can prefetch past its end


cdef class Events:
    cdef Index index
    cdef readonly object departures, arrivals, slot_starts, slots, heads, arc_starts, tails
    cdef readonly object vertex_starts, by_vertex
    cdef object slots_by_vertex
    cdef readonly uint64_t longest_trip
