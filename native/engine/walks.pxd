from libc.stdint cimport int32_t, int64_t

from rrx.native.engine.events cimport Index
from rrx.native.engine.rules cimport Rules, RulesView
from rrx.native.engine.sweep cimport Marks, Sweep
from rrx.native.common.watch cimport Watch


cdef class Walks:
    cdef readonly Rules rules
    cdef readonly object low, high, parents
    cdef Marks marks
    cdef Sweep sweep
    cdef Watch watch
    cdef object positions, halo, befores
    cdef int32_t swept
    cdef int threads

    cpdef cover(self, int32_t slot)
    cdef int64_t arcs_before(self, int32_t slot) noexcept


cdef inline bint may_end(
    const Index *index, const RulesView *rules, const Marks *marks, int32_t event, int32_t hops
) noexcept nogil:
    """False only if no walk of just that many hops ends with the event."""
    return (
        0 < marks.low[event] <= hops
        and (marks.high == NULL or hops <= marks.high[event])
        and (rules.times == NULL or rules.times[hops - 1] == index.departure[index.slot[event]])
    )
