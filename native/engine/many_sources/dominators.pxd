cimport cython
from libc.stdint cimport int32_t, uint8_t


cdef enum:
    MOST_DEPTH = 62  # vertices of a path, without its source


@cython.final
cdef class Dominators:
    cdef object rows, sizes
    cdef int32_t *row  # of each vertex, with room for MOST_DEPTH
    cdef uint8_t *size  # of each row

    cdef void add_path(
        self, const int32_t *path, int32_t length, const uint8_t *depth
    ) noexcept nogil
