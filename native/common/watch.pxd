cdef class Watch:
    cdef double deadline
    cdef bint armed
    cdef int depth

    cdef bint expired(self) noexcept nogil
    cpdef check(self)
