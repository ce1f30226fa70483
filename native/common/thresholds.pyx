"""The sizes from which work is split among threads, blocks or batches.

Tests shrink them all, so that graphs small enough for brute force take the routes of a large graph
on a large machine.
Invariant: no answer depends on them.
"""

from libc.stdint cimport int64_t

cdef bint is_shrunk = False


cpdef int64_t threshold(int64_t usual, int64_t small) noexcept nogil:
    return small if is_shrunk else usual


def shrink(bint shrunk):
    """Switches to the small thresholds, or back. Call it only while no kernel runs."""
    global is_shrunk
    is_shrunk = shrunk
