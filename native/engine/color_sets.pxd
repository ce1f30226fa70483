cimport cython
from libc.stdint cimport int32_t, uint8_t, uint64_t

from rrx.native.common.watch cimport Watch
from rrx.native.engine.events cimport Index
from rrx.native.engine.rules cimport RulesView
from rrx.native.engine.walks cimport Walks

cdef extern from * nogil:
    """
    typedef unsigned __int128 rrx_bits __attribute__((aligned(8)));
    #define rrx_byte(sets, bit) ((uint8_t *)(sets) + \\
        (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? (bit) / 8 : 15 - (bit) / 8))
    #define rrx_holds(sets, bit) \\
        (__atomic_load_n(rrx_byte(sets, bit), __ATOMIC_RELAXED) >> (bit) % 8 & 1)
    #define rrx_drop(sets, bit) \\
        __atomic_fetch_and(rrx_byte(sets, bit), (uint8_t)~(1 << (bit) % 8), __ATOMIC_RELAXED)
    """
    ctypedef unsigned long long Bits "rrx_bits"  # one for each multiset
    # These two are atomic, so the threads of a search may share the sets.
    bint holds "rrx_holds"(const Bits *sets, int32_t multiset)
    void drop "rrx_drop"(Bits *sets, int32_t multiset)


cdef enum:
    MOST_DIGITS = 7


cdef struct WindowUnion:
    Bits offer  # the multisets with which the vertex can be left, its own class included
    uint64_t valid_until, closes, pending_until
    int32_t unread
    uint8_t digits  # a bit for each that the vertex may raise


@cython.final
cdef class ColorSets:
    cdef Walks walks
    cdef Watch watch
    cdef const Index *index
    cdef const RulesView *rules
    cdef object arrays
    cdef Bits *before  # of each event: the multisets of its walks, without the event's head
    cdef const int32_t *stride  # of each class: what it adds to the number of a multiset
    cdef int32_t whole  # the number of the whole motif
    cdef int32_t digit_stride[MOST_DIGITS]
    cdef Bits has_room[MOST_DIGITS]  # the multisets in which each digit can still grow
    cdef WindowUnion *unions
    cdef uint8_t *grown_in  # of each vertex: the last round in which its offer grew, modulo 256
    cdef uint8_t round
    cdef readonly int32_t swept

    cdef bint relax_slot(self, bint again) noexcept nogil
    cdef inline Bits offer_of(self, int32_t vertex, uint64_t time) noexcept nogil
    cdef inline Bits all_offers(self, int32_t event, uint64_t time) noexcept nogil
    cdef inline bint extend(self, int32_t event, Bits sets, uint64_t time) noexcept nogil
    cdef inline Bits extended(self, Bits sets, uint8_t digits) noexcept nogil
    cdef void refresh(self, int32_t vertex, uint64_t time) noexcept nogil
