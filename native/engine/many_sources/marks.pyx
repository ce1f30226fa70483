"""Walks from a convoy of sources, in one pass over the events in order of time.

Each source has a *seat* in every event's row (see rows.h). A row is the best of its arcs' windows,
plus a hop. A vertex's windows only move forward, so each is the best of two rows: a suffix of an
older stretch, and a running best of what came since. A row is thus read a constant number of times,
however long the waits.

Invariant: once a slot is closed, a seat of its events is non-zero just if a walk from that source
ends there within the limit on hops. A byte then has the fewest hops, or 255 for any more.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from rrx.native.common.buffers cimport bytes_at, ints_at, longs_at, prefetch

import numpy as np

BIT_SEATS, BYTE_SEATS, MOST_COUNTED_HOPS = 512, 64, NO_HOPS - 1

cdef enum:
    POLL = 0xFFF
    AHEAD = 8  # events


cdef Row *aligned(object array) except NULL:
    return <Row *>((<size_t>bytes_at(array) + 63) & ~<size_t>63)


@cython.final
cdef class Marks:
    def __init__(self, Links links, bint bits, int32_t max_hops, bint returns):
        """`bits` ignores the hops. `returns` lets a walk come back to its own source."""
        self.links, self.index, self.bits, self.returns = links, links.index, bits, returns
        self.floor, self.beyond = max(NO_HOPS - max_hops, 1), max_hops >= NO_HOPS
        cdef int64_t n = self.index.n
        # An odd number of cache lines, so that the columns do not compete for one set of the cache.
        self.size = 64 * ((<int64_t>self.index.events + n + 63) // 64 | 1)
        rows = [np.zeros((count + 1, 64), np.uint8) for count in (self.size, self.size, 2 * n)]
        self.row, self.suffix, self.running = aligned(rows[0]), aligned(rows[1]), aligned(rows[2])
        self.offer = self.running + n
        sliders, queue = np.empty((n, 4), np.int32), np.empty(n, np.int32)
        queued = np.zeros(n, np.uint8)
        self.slider, self.queue = <Slider *>ints_at(sliders), ints_at(queue)
        self.is_queued = bytes_at(queued)
        self.arrays = rows, sliders, queue, queued

    def run(self, const int32_t[::1] sources, blocked, Watch watch):
        """Marks the walks from distinct sources. False if the watch ended the pass."""
        if len(sources) > (BIT_SEATS if self.bits else BYTE_SEATS):
            raise ValueError("more sources than seats")
        self.sources, self.blocked, self.watch = (sources, blocked), bytes_at(blocked), watch
        cdef int32_t vertex, seat, start, count = len(sources)
        cdef bint done
        with nogil:
            for vertex in range(self.index.n):
                start = self.index.vertex_start[vertex]
                self.slider[vertex] = Slider(start, start, -1, -1)
            for seat in range(count):
                self.slider[sources[seat]].seat = seat
            memset(self.running, 0, self.index.n * sizeof(Row))
            memset(self.row + self.index.events, 0, self.index.n * sizeof(Row))
            memset(self.is_queued, 0, self.index.n)
            done = self.sweep()
            for seat in range(count):
                self.forget(self.row + self.index.events + sources[seat], sources[seat])
        return done

    def counts(self):
        """For each source, how many other vertices its walks reach."""
        totals = np.zeros(BIT_SEATS, np.int64)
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

    cdef uint8_t *column(self, int32_t seat) noexcept nogil:
        return <uint8_t *>self.suffix + seat * self.size

    cdef bint sweep(self) noexcept nogil:
        cdef const Index *index = &self.index
        cdef const int32_t *place = self.links.place
        cdef Row *best = self.row + index.events
        cdef int32_t slot, event, first, last
        cdef bint relays
        for slot in range(index.slots):
            first, last, relays = index.slot_start[slot], index.slot_start[slot + 1], False
            for event in range(first, last):
                if event < index.events - AHEAD:
                    prefetch(self.row + place[event + AHEAD])
                self.mark(event, slot)
                relays |= self.links.first_relay[event] != 0
                if event & POLL == 0 and self.watch.expired():
                    return False
            if relays and not self.close_slot(first, last - first):
                return False
            for event in range(first, last):
                row_merge(best + index.head[event], self.row + place[event], self.bits)
        return True

    cdef void mark(self, int32_t event, int32_t slot) noexcept nogil:
        """From the sources and from earlier slots."""
        cdef const Index *index = &self.index
        cdef int32_t arc, tail, seat
        cdef int32_t first = index.arc_start[event], last = index.arc_start[event + 1]
        cdef Row *target = self.row + self.links.place[event]
        cdef Row row
        cdef bint from_source = False
        if self.blocked[index.head[event]] or not self.links.in_time[slot]:
            memset(target, 0, sizeof(Row))
            return
        memset(&row, 0, sizeof(Row))
        for arc in range(first, last):
            tail = index.tail[arc]
            if self.slider[tail].slot != slot:
                self.slide(tail, self.links.window[arc], slot)
            row_merge(&row, self.offer + tail, self.bits)
            from_source |= self.slider[tail].seat >= 0
        if not self.bits:
            row_step(&row, self.floor, self.beyond)
        target[0] = row
        for arc in range(first, last if from_source else first):
            seat = self.slider[index.tail[arc]].seat
            if seat >= 0 and self.links.may_begin[arc]:
                if self.bits:
                    target.at[seat >> 3] |= 1 << (seat & 7)
                else:
                    target.at[seat] = NO_HOPS - 1
        if not self.returns:
            self.forget(target, index.head[event])

    cdef void slide(self, int32_t vertex, Span window, int32_t slot) noexcept nogil:
        """Moves the vertex's window on, and makes its offer, without any event of this slot."""
        cdef Slider *slider = self.slider + vertex
        cdef Row *running = self.running + vertex
        cdef Row best
        cdef int32_t place
        memset(&best, 0, sizeof(Row))
        slider.slot = slot
        if window.begin < window.end and self.index.slot_at[window.end - 1] == slot:
            window.end -= 1
        if window.begin == window.end:
            self.offer[vertex] = best
            return
        if window.begin > slider.middle:
            running[0] = best
            for place in range(window.end - 1, window.begin - 1, -1):
                row_merge(&best, self.row + place, self.bits)
                self.suffix[place] = best
            slider.middle = slider.end = window.end
        for place in range(slider.end, window.end):
            row_merge(running, self.row + place, self.bits)
        slider.end = window.end
        best = running[0]
        if window.begin < slider.middle:
            row_merge(&best, self.suffix + window.begin, self.bits)
        self.offer[vertex] = best

    cdef bint close_slot(self, int32_t first, int32_t count) noexcept nogil:
        """Passes marks along the relays of one slot until none improves."""
        cdef const int32_t *head = self.index.head
        cdef int32_t event, relay, after, front = 0, waiting = 0
        cdef int64_t steps = 0
        cdef Row passed, better
        cdef Row *target
        for event in range(first, first + count):
            # What its vertex has offered has been passed on already.
            if self.links.first_relay[event] and row_gains(
                self.offer + head[event], self.row + self.links.place[event], self.bits
            ):
                self.queue[waiting], self.is_queued[event - first] = event, True
                waiting += 1
        while waiting:
            event = self.queue[front]
            front, waiting = front + 1 if front + 1 < count else 0, waiting - 1
            self.is_queued[event - first] = False
            passed, relay = self.row[self.links.place[event]], self.links.first_relay[event]
            if not self.bits:
                row_step(&passed, self.floor, self.beyond)
            while relay:
                after, relay = self.links.relay[relay].event, self.links.relay[relay].next
                steps += 1
                if steps & POLL == 0 and self.watch.expired():
                    return False
                target = self.row + self.links.place[after]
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
        """Clears the vertex's own seat, if it is a source."""
        cdef int32_t seat = self.slider[vertex].seat
        if seat >= 0 and self.bits:
            row.at[seat >> 3] &= ~(1 << (seat & 7))
        elif seat >= 0:
            row.at[seat] = 0
