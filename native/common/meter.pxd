from libc.stdint cimport int64_t

from rrx.native.common.watch cimport Watch


cdef class Meter:
    cdef readonly int64_t steps
    cdef int64_t next_poll
    cdef double allowance, free_bytes
    cdef Watch watch
    cdef object too_long, too_big

    cpdef int spend(self, int64_t steps) except -1
    cdef void *resize(self, void *block, int64_t before, int64_t after) except NULL
    cdef void release(self, void *block, int64_t size) noexcept
