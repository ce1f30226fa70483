cimport cython
from libc.stdint cimport int32_t, int64_t


@cython.final
cdef class LpRelaxation:
    cdef object arrays
    cdef int32_t most_rows, rows, most_walks, walks
    cdef int64_t room
    cdef int32_t *row_of  # each vertex; 0: it has none
    cdef int32_t *vertex_of  # each row
    cdef int32_t *basis  # each row's variable
    cdef int32_t *starts  # of each walk in `visits`
    cdef int32_t *visits
    cdef double *inverse  # of the basis
    cdef double *values
    cdef double *duals
    cdef double *direction
    cdef double penalty  # also the highest dual
    cdef readonly int64_t steps

    cdef bint add(self, const int32_t *vertices, int32_t count, int32_t *seen) noexcept nogil
    cdef void add_row(self, int32_t vertex) noexcept nogil
    cdef double cost(self, int32_t variable) noexcept nogil
    cdef double optimise(self) noexcept nogil
    cdef int32_t entering(self) noexcept nogil
    cdef bint pivot(self, int32_t variable) noexcept nogil
    cdef double excess(self) noexcept nogil
    cdef double dual(self, int32_t vertex) noexcept nogil
