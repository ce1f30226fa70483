# Counter-based random numbers: any thread can draw any of them, in any order.

from libc.stdint cimport uint64_t


cdef inline uint64_t draw(uint64_t key, uint64_t counter) noexcept nogil:
    """The `counter`-th output of SplitMix64 (Steele, Lea and Flood) seeded with `key`."""
    cdef uint64_t z = key + (counter + 1) * 0x9E3779B97F4A7C15ULL
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
    return z ^ (z >> 31)
