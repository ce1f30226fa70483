from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from rrx.native.engine.events cimport Events, Index


cdef enum:  # bits of a vertex's role
    START = 1
    ENTER = 2
    PASS = 4


cdef struct RulesView:
    const uint8_t *role
    const uint64_t *min_wait
    const uint64_t *max_wait
    const uint64_t *starts_from  # when a path may first leave each vertex; NULL: any time
    const uint64_t *starts_until
    const int32_t *original  # the vertex of which each is a copy; NULL: itself
    const uint8_t *order  # [position, original vertex]; NULL: any
    const uint64_t *times  # departure of each hop; NULL: any
    const int64_t *class_start  # of each original vertex; NULL: no palette
    const int32_t *classes
    const int32_t *capacity
    int32_t originals, class_count, max_hops
    bint strict, free_ends
    uint64_t deadline
    int32_t sole_contact  # every path's second vertex, for all that departs before the next field
    uint64_t sole_contact_until


cdef struct Span:
    int32_t begin, end


cdef class Rules:
    cdef RulesView view
    cdef Index index
    cdef readonly Events events
    cdef object arrays


cdef inline int32_t original(const RulesView *rules, int32_t vertex) noexcept nogil:
    return vertex if rules.original == NULL else rules.original[vertex]


cdef inline bint may_stand(const RulesView *rules, int32_t vertex, int32_t position) noexcept nogil:
    """Whether a path can go on from the vertex as its `position`-th, from 0."""
    return rules.role[vertex] & (PASS if position else START) and (
        rules.order == NULL
        or rules.order[<int64_t>position * rules.originals + original(rules, vertex)]
    )


cdef inline uint64_t opens(
    const Index *index, const RulesView *rules, int32_t vertex, int32_t slot
) noexcept nogil:
    """The first time at which the vertex can be left, after an arrival in that slot."""
    return max(index.arrival[slot] + rules.min_wait[vertex], index.departure[slot] + rules.strict)


cdef inline uint64_t closes(
    const Index *index, const RulesView *rules, int32_t vertex, int32_t slot
) noexcept nogil:
    return index.arrival[slot] + rules.max_wait[vertex]


cdef inline bint is_past(
    const Index *index, const RulesView *rules, int32_t vertex, int32_t place, uint64_t time,
    bint closing,
) noexcept nogil:
    cdef int32_t slot = index.slot_at[place]
    if closing:
        return closes(index, rules, vertex, slot) < time
    return opens(index, rules, vertex, slot) <= time


cdef inline int32_t boundary(
    const Index *index, const RulesView *rules, int32_t vertex, uint64_t time, bint closing,
    int32_t hint,
) noexcept nogil:
    """The vertex's first place that has not closed (or opened) by then; quick if near `hint`."""
    cdef int32_t low = index.vertex_start[vertex], high = index.vertex_start[vertex + 1], middle
    cdef int64_t stride = 1
    if low <= hint < high:
        if is_past(index, rules, vertex, hint, time, closing):
            low = hint + 1
            while low + stride <= high:
                if not is_past(index, rules, vertex, low + stride - 1, time, closing):
                    high = low + stride - 1
                    break
                low, stride = low + stride, 4 * stride
        else:
            high = hint
            while high - stride >= low:
                if is_past(index, rules, vertex, high - stride, time, closing):
                    low = high - stride + 1
                    break
                high, stride = high - stride, 4 * stride
    while low < high:
        middle = low + (high - low) // 2
        if is_past(index, rules, vertex, middle, time, closing):
            low = middle + 1
        else:
            high = middle
    return low


cdef inline Span window(
    const Index *index, const RulesView *rules, int32_t vertex, uint64_t time, Span hint
) noexcept nogil:
    """The places in `by_vertex` of the events after which the vertex can be left at `time`.

    `hint` is an earlier window of the vertex, or `Span(0, 0)`.
    """
    cdef int32_t begin = boundary(index, rules, vertex, time, True, hint.begin if hint.end else -1)
    cdef int64_t guess = min(<int64_t>begin + hint.end - hint.begin, index.events)
    return Span(begin, max(begin, boundary(index, rules, vertex, time, False, guess)))
