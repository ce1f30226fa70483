from libc.stdint cimport int64_t


cpdef int64_t threshold(int64_t usual, int64_t small) noexcept nogil
