from libc.stdint cimport int64_t, uint64_t


cdef struct Entry:
    int64_t key, shift
    uint64_t low, high  # both 0 in a free entry


cdef class Tally:
    cdef Entry *entries
    cdef int64_t capacity, size, free_bytes
    cdef readonly bint out_of_memory
    cdef char padding[128]  # keeps the fields of two threads off one cache line

    cdef void add(self, int64_t key, uint64_t word, int64_t shift) noexcept nogil
