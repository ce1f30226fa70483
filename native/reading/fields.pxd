from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcpy


cdef extern from * nogil:
    """
    #if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    #define first_byte_lowest(word) __builtin_bswap64(word)
    #else
    #define first_byte_lowest(word) (word)
    #endif
    """
    uint64_t first_byte_lowest(uint64_t word)


cdef inline uint64_t load(const uint8_t *text) noexcept nogil:
    cdef uint64_t word
    memcpy(&word, text, 8)
    return first_byte_lowest(word)


cdef class Texts:
    cdef object text, starts, ends

    @staticmethod
    cdef Texts within(text, starts, ends)
