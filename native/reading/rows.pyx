"""Sorts edges by time with a stable radix sort.

`scatter` deals the edges into buckets by the high bits of their times. A bucket usually fits in the
cache, where `sort_bucket` goes through the low bits from the least on.

Invariant: a write is checked against the end of its array, or its place comes from counts taken in
the same call. Calls share nothing but the arrays given, of which threads must take separate parts.
"""

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memset

from rrx.native.common.buffers cimport ints_at, longs_at

import numpy as np

cdef enum:
    DIGIT_BITS = 12

cdef struct Edges:
    int64_t *times
    int32_t *tails
    int32_t *heads
    int64_t *rows  # or NULL


cdef Edges edges_in(columns) except *:
    times, tails, heads, rows = columns
    if any([column is not None and len(column) != len(times) for column in columns]):
        raise ValueError("the columns differ in length")
    return Edges(longs_at(times), ints_at(tails), ints_at(heads), longs_at(rows))


cdef inline void move(Edges source, size_t row, Edges target, size_t to) noexcept nogil:
    target.times[to] = source.times[row]
    target.tails[to], target.heads[to] = source.tails[row], source.heads[row]
    if source.rows and target.rows:
        target.rows[to] = source.rows[row]


def bucket_sizes(const int64_t[::1] times, int64_t first, int shift, size_t buckets):
    sizes = np.zeros(buckets, np.int64)
    cdef int64_t *size = longs_at(sizes)
    cdef Py_ssize_t row
    with nogil:
        for row in range(times.shape[0]):
            size[min((<uint64_t>times[row] - first) >> shift, buckets - 1)] += 1
    return sizes


def scatter(columns, ordered, int64_t first, int shift, int64_t[::1] places):
    cdef Edges source = edges_in(columns), target = edges_in(ordered)
    cdef size_t row = 0, count = len(columns[0]), room = len(ordered[0])
    cdef size_t bucket, last = places.shape[0] - 1
    cdef int64_t *place = &places[0]
    with nogil:
        while row < count:
            bucket = min((<uint64_t>source.times[row] - first) >> shift, last)
            if <size_t>place[bucket] >= room:
                break
            move(source, row, target, place[bucket])
            place[bucket] += 1
            row += 1
    if row < count:
        raise IndexError("a bucket lies beyond the columns")


def sort_bucket(columns, int64_t first, int bits):
    spare = [None if column is None else np.empty_like(column) for column in columns]
    cdef Edges source = edges_in(columns), target = edges_in(spare), home = source
    cdef uint32_t places[1 << DIGIT_BITS]
    cdef uint32_t total, mask = (1 << DIGIT_BITS) - 1
    cdef size_t row, digit, count = len(columns[0])
    cdef int shift = 0
    with nogil:
        while shift < min(bits, 64):
            memset(places, 0, sizeof(places))
            for row in range(count):
                places[(<uint64_t>source.times[row] - first) >> shift & mask] += 1
            total = 0
            for digit in range(mask + 1):
                places[digit], total = total, total + places[digit]
            for row in range(count):
                digit = (<uint64_t>source.times[row] - first) >> shift & mask
                move(source, row, target, places[digit])
                places[digit] += 1
            source, target = target, source
            shift += DIGIT_BITS
    if source.times != home.times:
        for column, done in zip(columns, spare):
            if column is not None:
                column[:] = done
