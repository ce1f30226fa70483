from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from rrx.native.events cimport Events, Index


cdef enum:  # bits of a vertex's role
    START = 1
    ENTER = 2
    PASS = 4


cdef struct Law:
    const uint8_t *role
    const uint64_t *min_wait
    const uint64_t *max_wait
    const int32_t *original  # the vertex of which each is a copy; NULL: itself
    const uint8_t *order  # [position, original vertex]; NULL: any
    const uint64_t *times  # departure of each hop; NULL: any
    const int64_t *class_start  # of each original vertex; NULL: no palette
    const int32_t *classes
    const int32_t *capacity
    int32_t originals, class_count, max_hops
    bint strict, free_ends
    uint64_t deadline


cdef struct Span:
    int32_t begin, end


cdef class Rules:
    cdef Law law
    cdef Index index
    cdef readonly Events events
    cdef object arrays


cdef inline int32_t who(const Law *law, int32_t vertex) noexcept nogil:
    return vertex if law.original == NULL else law.original[vertex]


cdef inline bint may_stand(const Law *law, int32_t vertex, int32_t position) noexcept nogil:
    """Whether a path can go on from the vertex as its `position`-th, from 0."""
    return law.role[vertex] & (PASS if position else START) and (
        law.order == NULL or law.order[<int64_t>position * law.originals + who(law, vertex)]
    )


cdef inline uint64_t opens(
    const Index *index, const Law *law, int32_t vertex, int32_t slot
) noexcept nogil:
    """The first time at which the vertex can be left, after an arrival in that slot."""
    return max(index.arrival[slot] + law.min_wait[vertex], index.departure[slot] + law.strict)


cdef inline uint64_t closes(
    const Index *index, const Law *law, int32_t vertex, int32_t slot
) noexcept nogil:
    return index.arrival[slot] + law.max_wait[vertex]


cdef inline int32_t first_unexpired(
    const Index *index, const Law *law, int32_t vertex, uint64_t time
) noexcept nogil:
    cdef int32_t low = index.vertex_start[vertex], high = index.vertex_start[vertex + 1], middle
    while low < high:
        middle = low + (high - low) // 2
        if closes(index, law, vertex, index.slot[index.by_vertex[middle]]) < time:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline Span window(
    const Index *index, const Law *law, int32_t vertex, uint64_t time
) noexcept nogil:
    """The places in `by_vertex` of the events after which the vertex can be left at `time`."""
    cdef int32_t begin = first_unexpired(index, law, vertex, time)
    cdef int32_t low = begin, high = index.vertex_start[vertex + 1], middle
    cdef int64_t stride = 2  # windows are mostly short, so gallop before bisecting
    while low < high:
        middle = low + <int32_t>min(stride, (high - low) // 2)
        if opens(index, law, vertex, index.slot[index.by_vertex[middle]]) <= time:
            low = middle + 1
            stride *= 2
        else:
            high = middle
    return Span(begin, low)
