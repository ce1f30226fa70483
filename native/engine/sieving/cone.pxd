from libc.stdint cimport int32_t, int64_t


cdef struct Term:  # an arc into a node, and the nodes of its tail's window in the layer below
    int32_t arc, begin, end


cdef class Layer:
    cdef readonly object events, vertices
    cdef readonly int64_t size, term_count
    cdef object term_starts, term_words
    cdef int32_t *event
    cdef int32_t *vertex
    cdef int64_t *term_start
    cdef Term *terms

    cdef void drop_dead(self, const int32_t *alive_below, int32_t *alive_before) noexcept nogil
    cdef merge_for(self, Layer above)
