# A set of places that threads fill together, and whose cost follows its size, not the graph's.

from libc.stdint cimport int32_t, int64_t, uint64_t

from rrx.native.common.buffers cimport count_ones, lowest_one

cdef extern from * nogil:
    """
    static inline void rrx_set_bits(uint64_t *word, uint64_t bits) {
        if (~__atomic_load_n(word, __ATOMIC_RELAXED) & bits)
            __atomic_fetch_or(word, bits, __ATOMIC_RELAXED);
    }
    """
    void set_bits "rrx_set_bits"(uint64_t *word, uint64_t bits)


cdef struct Places:
    uint64_t *bits  # one for each place
    uint64_t *touched  # one for each word of `bits`. Invariant: the other words are 0.
    int32_t *before  # for each touched word, once counted: the places in earlier words
    int32_t *words  # the touched ones, once listed
    int64_t touched_size


cdef inline void add_places(Places *places, int32_t begin, int32_t end) noexcept nogil:
    """No lock: bits are only set, atomically, and nobody reads the set before all have finished."""
    cdef int32_t word
    cdef uint64_t mask = ~0ULL << (begin & 63)
    for word in range(begin >> 6, ((end - 1) >> 6) + 1 if begin < end else 0):
        if word == (end - 1) >> 6:
            mask &= ~0ULL >> (-end & 63)
        set_bits(places.bits + word, mask)
        set_bits(places.touched + (word >> 6), 1ULL << (word & 63))
        mask = ~0ULL


cdef inline int64_t list_words(Places *places) noexcept nogil:
    """Fills `words`, and returns their number."""
    cdef int64_t group, count = 0
    cdef uint64_t rest
    for group in range(places.touched_size):
        rest = places.touched[group]
        while rest:
            places.words[count] = 64 * group + lowest_one(rest)
            count += 1
            rest &= rest - 1
    return count


cdef inline void clear_places(Places *places) noexcept nogil:
    cdef int64_t step
    for step in range(list_words(places)):
        places.bits[places.words[step]] = places.touched[places.words[step] >> 6] = 0


cdef inline int32_t places_before(const Places *places, int32_t place) noexcept nogil:
    """For a place in a touched word."""
    cdef uint64_t earlier = places.bits[place >> 6] & ~(~0ULL << (place & 63))
    return places.before[place >> 6] + count_ones(earlier)


cdef inline int32_t places_up_to(const Places *places, int32_t place) noexcept nogil:
    return places_before(places, place) + (places.bits[place >> 6] >> (place & 63) & 1)
