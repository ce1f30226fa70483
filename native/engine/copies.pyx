"""Copies each vertex once for each total waiting with which a walk arrives there.

A walk's time minus its waiting so far is its *idle time*, which stays the same while it waits. A
*copy* is a vertex with an idle time. A breadth-first search lists each arc once for each copy that
takes it. One hash table holds the number of each copy, and which arcs it has taken, 64 to a word.
"""

from libc.stdint cimport int32_t, int64_t, uint64_t

from rrx.native.common.buffers cimport ints_at, longs_at, lowest_one
from rrx.native.common.mixing cimport draw
from rrx.native.common.watch cimport Watch

import numpy as np

cdef enum:
    POLL = 0xFFFF


cdef struct Entry:
    int64_t idle
    int64_t name  # 1 + a word of arcs, or ~vertex; 0: the entry is free
    uint64_t value


cdef class Copier:
    """The breadth-first search, with its hash table and the rows that it has listed."""

    cdef object arrays, table, rows, reserve
    cdef const int64_t *first_arc
    cdef const int32_t *head
    cdef const int64_t *time
    cdef const int64_t *arrival
    cdef const int64_t *allowance
    cdef Entry *entries
    cdef int64_t *row  # the arc, the idle time at its head, and the copies at its two ends
    cdef int64_t size, room, used, mask, copies
    cdef Watch watch

    def __init__(
        self, first_arcs, heads, times, arrivals, allowances, reserve, Watch watch not None
    ):
        """Takes arcs in order of tail and time, each with the most that a walk may have waited.

        `reserve(bytes)` raises if the rows do not fit.
        """
        self.arrays = first_arcs, heads, times, arrivals, allowances
        self.reserve, self.watch, self.allowance = reserve, watch, longs_at(allowances)
        self.first_arc, self.head = longs_at(first_arcs), ints_at(heads)
        self.time, self.arrival = longs_at(times), longs_at(arrivals)
        self.rows, self.mask = np.empty((0, 4), np.int64), -1

    def run(self, first, min_wait, max_wait, bint strict, int32_t max_hops):
        """Lists the arcs of the walks that begin with a `first` one and keep to the allowances."""
        cdef int64_t bound = self.arrays[4].max(initial=0)
        cdef const int64_t *least = longs_at(min_wait)
        cdef const int64_t *most = longs_at(max_wait)
        cdef int64_t arc, idle, vertex, now, step = 0, shortest, longest, begin, end
        cdef int32_t _hops
        for arc, vertex in zip(*first):
            self.take(arc, arc + 1, self.time[arc], self.copy_of(vertex, self.time[arc]))
        for _hops in range(1, max_hops):
            if step == self.size:
                break
            for step in range(step, self.size):
                arc, idle = self.row[4 * step], self.row[4 * step + 1]
                vertex, now = self.head[arc], self.arrival[arc]
                shortest = max(least[vertex], <int64_t>(strict and now == self.time[arc]))
                longest = min(most[vertex], bound - (now - idle))
                begin, end = self.after(vertex, now, shortest - 1), self.after(vertex, now, longest)
                self.take(begin, end, idle, self.row[4 * step + 3])
                if step & POLL == 0:
                    self.watch.check()
            step += 1
        return self.rows[:self.size]

    cdef int64_t after(self, int64_t vertex, int64_t now, int64_t wait) noexcept:
        """The vertex's first arc that leaves more than `wait` after `now`."""
        cdef int64_t middle, low = self.first_arc[vertex], high = self.first_arc[vertex + 1]
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if self.time[middle] - now > wait else (middle + 1, high)
        return low

    cdef int take(self, int64_t begin, int64_t end, int64_t idle, int64_t copy) except -1:
        """Lists those of the arcs that the copy has not taken yet."""
        cdef uint64_t fresh
        cdef int64_t count, arc, later
        cdef Entry *entry
        while begin < end:
            count, entry = min(end - begin, 64 - begin % 64), self.find(idle, 1 + begin // 64)
            fresh = ~0ULL >> (64 - count) << begin % 64 & ~entry.value
            entry.value |= fresh
            while fresh:
                arc, fresh = begin // 64 * 64 + lowest_one(fresh), fresh & (fresh - 1)
                if self.time[arc] - idle > self.allowance[arc]:
                    continue
                if self.size == self.room:
                    self.grow_rows()
                later = idle + (self.arrival[arc] - self.time[arc])
                self.row[4 * self.size], self.row[4 * self.size + 1] = arc, later
                self.row[4 * self.size + 2] = copy
                self.row[4 * self.size + 3] = self.copy_of(self.head[arc], later)
                self.size += 1
            begin += count
        return 0

    cdef int64_t copy_of(self, int64_t vertex, int64_t idle) except -1:
        cdef Entry *entry = self.find(idle, ~vertex)
        if not entry.value:
            self.copies += 1
            entry.value = self.copies
        return entry.value - 1

    cdef Entry *find(self, int64_t idle, int64_t name) except NULL:
        """The entry, which is new if its value is 0. It moves at the next call."""
        if 2 * self.used > self.mask:
            self.grow_table()
        cdef uint64_t place = draw(idle, name) & self.mask
        while self.entries[place].name:
            if self.entries[place].name == name and self.entries[place].idle == idle:
                return self.entries + place
            place = (place + 1) & self.mask
        self.entries[place].idle, self.entries[place].name = idle, name
        self.used += 1
        return self.entries + place

    cdef grow_table(self):
        cdef const Entry *old = self.entries
        cdef int64_t place, count = self.mask + 1
        self.reserve(2 * count * sizeof(Entry))
        _kept, self.table = self.table, np.zeros((max(2 * count, 64), 3), np.int64)
        self.entries, self.mask, self.used = <Entry *>longs_at(self.table), len(self.table) - 1, 0
        for place in range(count):
            if old[place].name:
                self.find(old[place].idle, old[place].name).value = old[place].value
            if place & POLL == 0:
                self.watch.check()

    cdef grow_rows(self):
        self.watch.check()
        self.room = max(2 * self.room, 64)
        self.reserve(32 * self.room)
        larger = np.empty((self.room, 4), np.int64)
        larger[:self.size] = self.rows
        self.rows, self.row = larger, longs_at(larger)
