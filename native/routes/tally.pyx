"""Exact sums by key, of terms `word * 2**shift`, in a hash table that one thread owns.

Terms are summed apart for each shift, in 128 bits, which no run has the time to fill. Python joins
them in its unbounded integers.

Invariant: nothing is rounded, so the sums do not depend on how terms fall to threads.
"""

from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport calloc, free

from rrx.native.common.buffers cimport words_at
from rrx.native.common.mixing cimport draw

import numpy as np

cdef enum:
    FIRST_CAPACITY = 16


cdef class Tally:
    def __init__(self, int64_t free_bytes):
        self.free_bytes = free_bytes

    def __dealloc__(self):
        free(self.entries)

    def terms(self):
        """A row `key, shift, low, high` for each sum `(low + high * 2**64) * 2**shift`."""
        rows = np.empty((self.size, 4), np.uint64)
        cdef Entry *row = <Entry *>words_at(rows)
        cdef int64_t at
        for at in range(self.capacity):
            if is_used(self.entries + at):
                row[0] = self.entries[at]
                row += 1
        return rows

    cdef void add(self, int64_t key, uint64_t word, int64_t shift) noexcept nogil:
        if not word or (2 * self.size >= self.capacity and not grow(self)):
            return
        cdef Entry *entry = find(self.entries, self.capacity, key, shift)
        self.size += not is_used(entry)
        entry.key, entry.shift = key, shift
        entry.low += word
        entry.high += entry.low < word


cdef inline bint is_used(const Entry *entry) noexcept nogil:
    return entry.low != 0 or entry.high != 0


cdef inline Entry *find(
    Entry *entries, int64_t capacity, int64_t key, int64_t shift
) noexcept nogil:
    cdef int64_t at = draw(key, shift) & (capacity - 1)
    while is_used(entries + at) and (entries[at].key != key or entries[at].shift != shift):
        at = (at + 1) & (capacity - 1)
    return entries + at


cdef bint grow(Tally self) noexcept nogil:
    cdef int64_t at, capacity = max(2 * self.capacity, FIRST_CAPACITY)
    cdef Entry *entries = NULL
    if (capacity + self.capacity) * <int64_t>sizeof(Entry) <= self.free_bytes:
        entries = <Entry *>calloc(capacity, sizeof(Entry))
    if entries == NULL:
        self.out_of_memory = True
        return False
    cdef const Entry *old
    for at in range(self.capacity):
        old = self.entries + at
        if is_used(old):
            find(entries, capacity, old.key, old.shift)[0] = old[0]
    free(self.entries)
    self.entries, self.capacity = entries, capacity
    return True
