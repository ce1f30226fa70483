from libc.stdint cimport int64_t

from rrx.native.common.watch cimport Watch
from rrx.native.routes.marks cimport Marks
from rrx.native.routes.plan cimport Plan
from rrx.native.routes.search cimport Search
from rrx.native.routes.tally cimport Tally


cdef class Worker:
    cdef Plan plan
    cdef Marks marks
    cdef readonly Search search
    cdef readonly Tally tally
    cdef Watch watch
    cdef int64_t next_poll
    cdef readonly bint stopped

    cdef void do(self, int64_t job) noexcept nogil
    cdef int64_t work(self) noexcept nogil
    cdef bint must_stop(self) noexcept nogil
