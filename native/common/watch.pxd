cdef class Watch:
    cdef double deadline
    cdef bint armed
    cdef int depth, stopped

    cdef bint expired(self) noexcept nogil
    cpdef check(self)
