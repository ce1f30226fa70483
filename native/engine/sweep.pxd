cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from rrx.native.engine.events cimport Index
from rrx.native.engine.rules cimport RulesView
from rrx.native.common.watch cimport Watch


cdef struct Marks:
    int32_t *low  # fewest hops of a walk to each event; 0: none
    int32_t *high  # most hops, capped at the limit; NULL where only the fewest matter
    int32_t *parent  # otherwise: the event before it on a shortest walk
    uint8_t *before  # for each arc into a marked event: the fewest hops of a walk before it


cdef enum:
    MANY = 254  # in `before`: that many or more; 255 says that there is no walk


cdef struct WindowState:  # the best of a vertex's window, as of its last refresh
    uint64_t low_closes, high_closes, pending_until
    int32_t low, low_event, high, unread


@cython.final
cdef class Sweep:
    cdef const Index *index
    cdef const RulesView *rules
    cdef Marks marks
    # What a departure from each vertex can build on: the fewest hops in the upper half, and in
    # the lower one the most hops, or, where only the fewest matter, the event that has them.
    cdef uint64_t *summaries
    cdef uint8_t *capped_lows  # the fewest hops as in `before`: all that most arcs need to read
    cdef uint64_t *valid_until
    cdef WindowState *states
    cdef const int32_t *first_position
    cdef const int32_t *last_position
    cdef object arrays
    cdef Watch watch
    cdef int32_t floor, slot
    cdef int32_t piece, shared_from, fresh_from  # thresholds
    cdef bint fresh  # every summary is valid in the current slot

    cdef bind(self, const Index *index, const RulesView *rules, Marks marks, positions, Watch watch)
    cdef void begin_at(self, int32_t slot) noexcept nogil
    cdef inline bint starts_at(self, int32_t vertex, uint64_t time) noexcept nogil
    cdef void advance(self, int32_t last_slot, int threads) noexcept nogil
    cdef void refresh_all(self, int threads) noexcept nogil
    cdef void refresh_stale(self, int64_t begin, int64_t end) noexcept nogil
    cdef bint relax_slot(self, int threads, bint again) noexcept nogil
    cdef bint relax(self, int32_t begin, int32_t end, bint again) noexcept nogil
    cdef bint relax_improved(self, int32_t event, int32_t end) noexcept nogil
    cdef bint relax_fewest(self, int32_t begin, int32_t end) noexcept nogil
    cdef bint relax_ranges(self, int32_t begin, int32_t end) noexcept nogil
    cdef bint set_mark(self, int32_t event, int32_t low, int32_t high) noexcept nogil
    cdef void summarize(self, int32_t vertex, int32_t low, int32_t other) noexcept nogil
    cdef void refresh(self, int32_t vertex, uint64_t time) noexcept nogil
    cdef void scan(self, int32_t vertex, int32_t begin, int32_t end, uint64_t time) noexcept nogil
