"""Walks from a batch of sources, in one pass over the events in order of time.

Each source has a *lane* in every event's row (see rows.h). A row is the best of its arcs' windows,
plus a hop. A vertex's windows only move forward, so each is the best of two rows: a suffix of an
older stretch, and a running best of what came since. A row is thus read a constant number of times,
however long the waits.

Invariant: once a slot is closed, a lane of its events is non-zero just if a walk from that source
ends there within the limit on hops. A byte then has the fewest hops, or 255 for any more.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from rrx.native.common.buffers cimport bytes_at, ints_at, longs_at, prefetch

import numpy as np

BIT_LANES, BYTE_LANES, MOST_COUNTED_HOPS = 512, 64, NO_HOPS - 1

cdef enum:
    POLL = 0xFFF
    AHEAD = 8  # events


cdef Row *aligned(object array) except NULL:
    return <Row *>((<size_t>bytes_at(array) + 63) & ~<size_t>63)


@cython.final
cdef class BatchWalks:
    def __init__(self, ArcWindows arcs, bint bits, int32_t max_hops, bint returns):
        """Allocates the rows. `bits` ignores hops; `returns` lets a walk revisit its source."""
        self.arcs, self.index, self.bits, self.returns = arcs, arcs.index, bits, returns
        self.floor, self.beyond = max(NO_HOPS - max_hops, 1), max_hops >= NO_HOPS
        cdef int64_t n = self.index.n
        # An odd number of cache lines, so that the columns do not compete for one set of the cache.
        self.size = 64 * ((<int64_t>self.index.events + n + 63) // 64 | 1)
        rows = [np.zeros((count + 1, 64), np.uint8) for count in (self.size, self.size, 2 * n)]
        self.row, self.suffix, self.running = aligned(rows[0]), aligned(rows[1]), aligned(rows[2])
        self.summary = self.running + n
        windows, queue = np.empty((n, 4), np.int32), np.empty(n, np.int32)
        queued = np.zeros(n, np.uint8)
        self.sliding, self.queue = <SlidingWindow *>ints_at(windows), ints_at(queue)
        self.is_queued = bytes_at(queued)
        self.arrays = rows, windows, queue, queued

    def run(self, const int32_t[::1] sources, blocked, Watch watch):
        """Marks the walks from distinct sources. False if the watch ended the pass."""
        if len(sources) > (BIT_LANES if self.bits else BYTE_LANES):
            raise ValueError("more sources than lanes")
        self.sources, self.blocked, self.watch = (sources, blocked), bytes_at(blocked), watch
        cdef int32_t vertex, lane, start, count = len(sources)
        cdef bint done
        with nogil:
            for vertex in range(self.index.n):
                start = self.index.vertex_start[vertex]
                self.sliding[vertex] = SlidingWindow(start, start, -1, -1)
            for lane in range(count):
                self.sliding[sources[lane]].lane = lane
            memset(self.running, 0, self.index.n * sizeof(Row))
            memset(self.row + self.index.events, 0, self.index.n * sizeof(Row))
            memset(self.is_queued, 0, self.index.n)
            done = self.sweep()
            for lane in range(count):
                self.forget(self.row + self.index.events + sources[lane], sources[lane])
        return done

    def counts(self):
        """Returns for each source how many other vertices its walks reach."""
        totals = np.zeros(BIT_LANES, np.int64)
        cdef int64_t *total = longs_at(totals)
        cdef const uint8_t *marks
        cdef uint64_t word
        cdef int32_t vertex, first, at, bit
        with nogil:
            for vertex in range(self.index.n):
                marks = (self.row + self.index.events + vertex).at
                for first in range(0, 64, 8):
                    memcpy(&word, marks + first, 8)
                    for at in range(first, first + 8 if word else first):
                        if self.bits:
                            for bit in range(8):
                                total[8 * at + bit] += marks[at] >> bit & 1
                        else:
                            total[at] += marks[at] != 0
        return totals[:len(self.sources[0])]

    def make_columns(self):
        """Gives each source its bytes side by side, for its search."""
        cdef int count = len(self.sources[0])
        with nogil:
            rows_to_columns(self.row, self.size, count, <uint8_t *>self.suffix)

    cdef uint8_t *column(self, int32_t lane) noexcept nogil:
        return <uint8_t *>self.suffix + lane * self.size

    cdef bint sweep(self) noexcept nogil:
        cdef const Index *index = &self.index
        cdef const int32_t *place = self.arcs.place
        cdef Row *best = self.row + index.events
        cdef int32_t slot, event, first, last
        cdef bint chains
        for slot in range(index.slots):
            first, last, chains = index.slot_start[slot], index.slot_start[slot + 1], False
            for event in range(first, last):
                if event < index.events - AHEAD:
                    prefetch(self.row + place[event + AHEAD])
                self.mark(event, slot)
                chains |= self.arcs.first_successor[event] != 0
                if event & POLL == 0 and self.watch.expired():
                    return False
            if chains and not self.close_slot(first, last - first):
                return False
            for event in range(first, last):
                row_merge(best + index.head[event], self.row + place[event], self.bits)
        return True

    cdef void mark(self, int32_t event, int32_t slot) noexcept nogil:
        """Marks an event from the sources and from earlier slots."""
        cdef const Index *index = &self.index
        cdef int32_t arc, tail, lane
        cdef int32_t first = index.arc_start[event], last = index.arc_start[event + 1]
        cdef Row *target = self.row + self.arcs.place[event]
        cdef Row row
        cdef bint from_source = False
        if self.blocked[index.head[event]] or not self.arcs.in_time[slot]:
            memset(target, 0, sizeof(Row))
            return
        memset(&row, 0, sizeof(Row))
        for arc in range(first, last):
            tail = index.tail[arc]
            if self.sliding[tail].slot != slot:
                self.slide(tail, self.arcs.window[arc], slot)
            row_merge(&row, self.summary + tail, self.bits)
            from_source |= self.sliding[tail].lane >= 0
        if not self.bits:
            row_step(&row, self.floor, self.beyond)
        target[0] = row
        for arc in range(first, last if from_source else first):
            lane = self.sliding[index.tail[arc]].lane
            if lane >= 0 and self.arcs.may_begin[arc]:
                if self.bits:
                    target.at[lane >> 3] |= 1 << (lane & 7)
                else:
                    target.at[lane] = NO_HOPS - 1
        if not self.returns:
            self.forget(target, index.head[event])

    cdef void slide(self, int32_t vertex, Span window, int32_t slot) noexcept nogil:
        """Moves the vertex's window on, and makes its summary, without any event of this slot."""
        cdef SlidingWindow *sliding = self.sliding + vertex
        cdef Row *running = self.running + vertex
        cdef Row best
        cdef int32_t place
        memset(&best, 0, sizeof(Row))
        sliding.slot = slot
        if window.begin < window.end and self.index.slot_at[window.end - 1] == slot:
            window.end -= 1
        if window.begin == window.end:
            self.summary[vertex] = best
            return
        if window.begin > sliding.middle:
            running[0] = best
            for place in range(window.end - 1, window.begin - 1, -1):
                row_merge(&best, self.row + place, self.bits)
                self.suffix[place] = best
            sliding.middle = sliding.end = window.end
        for place in range(sliding.end, window.end):
            row_merge(running, self.row + place, self.bits)
        sliding.end = window.end
        best = running[0]
        if window.begin < sliding.middle:
            row_merge(&best, self.suffix + window.begin, self.bits)
        self.summary[vertex] = best

    cdef bint close_slot(self, int32_t first, int32_t count) noexcept nogil:
        """Passes marks on to the successors within one slot until none improves."""
        cdef const int32_t *head = self.index.head
        cdef int32_t event, successor, after, front = 0, waiting = 0
        cdef int64_t steps = 0
        cdef Row passed, better
        cdef Row *target
        for event in range(first, first + count):
            # What its vertex has offered has been passed on already.
            if self.arcs.first_successor[event] and row_gains(
                self.summary + head[event], self.row + self.arcs.place[event], self.bits
            ):
                self.queue[waiting], self.is_queued[event - first] = event, True
                waiting += 1
        while waiting:
            event = self.queue[front]
            front, waiting = front + 1 if front + 1 < count else 0, waiting - 1
            self.is_queued[event - first] = False
            passed, successor = self.row[self.arcs.place[event]], self.arcs.first_successor[event]
            if not self.bits:
                row_step(&passed, self.floor, self.beyond)
            while successor:
                after = self.arcs.successor[successor].event
                successor = self.arcs.successor[successor].next
                steps += 1
                if steps & POLL == 0 and self.watch.expired():
                    return False
                target = self.row + self.arcs.place[after]
                if not row_gains(target, &passed, self.bits) or self.blocked[head[after]]:
                    continue
                better = passed
                if not self.returns:
                    self.forget(&better, head[after])
                if row_gains(target, &better, self.bits):
                    row_merge(target, &better, self.bits)
                    if not self.is_queued[after - first]:
                        self.queue[(<int64_t>front + waiting) % count] = after
                        self.is_queued[after - first] = True
                        waiting += 1
        return True

    cdef void forget(self, Row *row, int32_t vertex) noexcept nogil:
        """Clears the vertex's own lane, if it is a source."""
        cdef int32_t lane = self.sliding[vertex].lane
        if lane >= 0 and self.bits:
            row.at[lane >> 3] &= ~(1 << (lane & 7))
        elif lane >= 0:
            row.at[lane] = 0
