"""Keeps for each vertex its *possible dominators*: the vertices that all its known paths share.

Taking out any other vertex leaves one of those paths whole. A vertex is one of its own.
Invariant: a row holds just the vertices common to all paths added to its vertex, sources aside.
Only one thread at a time may add paths.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from rrx.native.common.buffers cimport bytes_at, ints_at, longs_at

import numpy as np

BYTES_PER_VERTEX = 4 * MOST_DEPTH + 1


@cython.final
cdef class Dominators:
    def __init__(self, int32_t n):
        self.rows, self.sizes = np.empty((n, MOST_DEPTH), np.int32), np.zeros(n, np.uint8)
        self.row, self.size = ints_at(self.rows), bytes_at(self.sizes)

    def has_path(self):
        """Returns for each vertex whether a path to it is known."""
        return self.sizes > 0

    def dominated(self, targets):
        """Returns for each vertex how many of the `targets`, a mask, it may dominate."""
        counts = np.zeros(len(self.sizes), np.int64)
        cdef int64_t *count = longs_at(counts)
        cdef const uint8_t *is_target = bytes_at(targets)
        cdef int64_t target, at
        for target in range(len(self.sizes)):
            for at in range(self.size[target] if is_target[target] else 0):
                count[self.row[target * MOST_DEPTH + at]] += 1
        return counts

    def behind(self, vertices):
        """Returns for each vertex whether another of the `vertices`, a mask, may dominate it."""
        found = np.zeros(len(self.sizes), np.bool_)
        cdef uint8_t *is_behind = bytes_at(found)
        cdef const uint8_t *is_given = bytes_at(vertices)
        cdef int64_t target, at
        for target in range(len(self.sizes)):
            for at in range(1, self.size[target]):
                is_behind[target] |= is_given[self.row[target * MOST_DEPTH + at]]
        return found

    cdef void add_path(
        self, const int32_t *path, int32_t length, const uint8_t *depth
    ) noexcept nogil:
        """Adds a path and its prefixes. It is `path[1:length + 1]`, from its end.

        `depth` has each vertex's place in `path`, and 0 for those that are not on it.
        """
        cdef int32_t end, at, kept, target
        cdef int32_t *row
        for end in range(1, length + 1):
            target = path[end]
            row, kept = self.row + <int64_t>target * MOST_DEPTH, 0
            if not self.size[target]:
                kept = length - end + 1
                memcpy(row, path + end, kept * sizeof(int32_t))
            for at in range(self.size[target]):
                row[kept] = row[at]
                kept += depth[row[at]] >= end
            self.size[target] = kept
