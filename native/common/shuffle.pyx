"""Seeded draws over arrays too large for NumPy to index twice, the same on every machine.

Invariant: the i-th draw depends on the key and on i alone, so it can also be made early, to fetch
the item that it picks.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t, uint64_t

from rrx.native.common.buffers cimport ints_at, longs_at, prefetch
from rrx.native.common.mixing cimport draw

import numpy as np

cdef enum:
    LOOKAHEAD = 32
    POLL = 0xFFFFF


cdef inline int64_t below(uint64_t word, uint64_t bound) noexcept nogil:
    """The high half of `word * bound`, for a bound under 2**32."""
    return ((word >> 32) * bound + (((word & 0xFFFFFFFFULL) * bound) >> 32)) >> 32


def shuffle(values, uint64_t key):
    """Fisher and Yates's shuffle of 32-bit values, in place."""
    cdef int32_t *items = ints_at(values)
    cdef int64_t last, other
    for last in range(len(values) - 1, 0, -1):
        if last > LOOKAHEAD:
            prefetch(items + below(draw(key, last - LOOKAHEAD), last - LOOKAHEAD + 1))
        other = below(draw(key, last), last + 1)
        items[last], items[other] = items[other], items[last]
        if last & POLL == 0:
            PyErr_CheckSignals()


def scatter(int64_t balls, int32_t bins, uint64_t key):
    """How many balls land in each bin, when each falls uniformly."""
    counts = np.zeros(bins, np.int64)
    cdef int64_t *count = longs_at(counts)
    cdef int64_t ball
    for ball in range(balls):
        count[below(draw(key, ball), bins)] += 1
        if ball & POLL == 0:
            PyErr_CheckSignals()
    return counts
