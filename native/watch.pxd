cdef class Watch:
    cdef double deadline
    cdef bint armed

    cdef bint expired(self) noexcept nogil
    cpdef check(self)
