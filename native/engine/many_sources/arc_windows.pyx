"""The *window* of each arc, the events after which it can be taken, computed once for all sources.

The last event of a window may lie in the arc's own slot, where arcs take no time. Order of time
does not sort such events, so each also lists its *successors* in that slot.

Invariant: for an arc of a slot that is in time, the window holds just those events at its tail
after which the waits allow it. Arcs of other slots have empty windows. Nothing is written once the
windows are built, so threads share them without a lock.
"""

from libc.stdint cimport int32_t
from libc.string cimport memset

from rrx.native.common.buffers cimport bytes_at, ints_at, words_at
from rrx.native.common.watch cimport Watch
from rrx.native.engine.rules cimport RulesView, window

import numpy as np

cdef enum:
    SLOTS_PER_POLL = 256


cdef class ArcWindows:
    def __init__(
        self, Events events, min_wait, max_wait, bint strict, in_time, may_begin, Watch watch
    ):
        self.events, self.index = events, events.index
        arcs = self.index.arc_start[self.index.events]
        places, firsts = np.empty_like(events.heads), np.zeros_like(events.heads)
        windows, successors = np.zeros((arcs, 2), np.int32), np.empty((arcs + 1, 2), np.int32)
        self.arrays = in_time, may_begin, places, windows, firsts, successors
        self.in_time, self.may_begin = bytes_at(in_time), bytes_at(may_begin)
        self.place, self.window = ints_at(places), <Span *>ints_at(windows)
        self.first_successor, self.successor = ints_at(firsts), <Successor *>ints_at(successors)

        cdef RulesView rules
        memset(&rules, 0, sizeof(rules))
        rules.min_wait, rules.max_wait = words_at(min_wait), words_at(max_wait)
        rules.strict = strict
        last_windows = np.zeros((self.index.n, 2), np.int32)
        cdef int32_t place, slot
        cdef Span *last = <Span *>ints_at(last_windows)
        for place in range(self.index.events):
            self.place[self.index.by_vertex[place]] = place
        for slot in range(self.index.slots):
            if self.in_time[slot]:
                self.fill_slot(slot, &rules, last)
            if slot % SLOTS_PER_POLL == 0:
                watch.check()

    cdef void fill_slot(self, int32_t slot, const void *rules, Span *last) noexcept nogil:
        cdef const Index *index = &self.index
        cdef int32_t event, arc, tail, before
        cdef Span span
        for event in range(index.slot_start[slot], index.slot_start[slot + 1]):
            for arc in range(index.arc_start[event], index.arc_start[event + 1]):
                tail = index.tail[arc]
                span = window(
                    index, <const RulesView *>rules, tail, index.departure[slot], last[tail]
                )
                self.window[arc] = last[tail] = span
                if span.begin < span.end and index.slot_at[span.end - 1] == slot:
                    before = index.by_vertex[span.end - 1]
                    self.successor[arc + 1] = Successor(event, self.first_successor[before])
                    self.first_successor[before] = arc + 1
