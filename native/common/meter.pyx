"""Counts the steps and bytes of a run whose cost is not known beforehand, and ends it in time.

The kernel reports its steps, and takes its memory from the meter, which raises at either limit.
Invariant: `free_bytes` and the blocks handed out add up to the bytes given at the start.
"""

from libc.stdint cimport int64_t
from libc.stdlib cimport free, realloc

from rrx.native.common.watch cimport Watch

cdef enum:
    STEPS_PER_POLL = 1 << 16


cdef class Meter:
    def __init__(self, Watch watch not None, allowance, too_long, free_bytes, too_big):
        self.watch, self.allowance, self.free_bytes = watch, allowance, free_bytes
        self.too_long, self.too_big = too_long, too_big

    cpdef int spend(self, int64_t steps) except -1:
        self.steps += steps
        if self.steps >= self.next_poll:
            self.next_poll = self.steps + STEPS_PER_POLL
            self.watch.check()
            if self.steps > self.allowance:
                raise self.too_long
        return 0

    cdef void *resize(self, void *block, int64_t before, int64_t after) except NULL:
        """Like `realloc`; the block stays the caller's if this raises."""
        cdef void *moved = realloc(block, after + 1) if after - before <= self.free_bytes else NULL
        if moved == NULL:
            raise self.too_big
        self.free_bytes -= after - before
        return moved

    cdef void release(self, void *block, int64_t size) noexcept:
        free(block)
        self.free_bytes += size
