"""The least total waiting of a walk to each event, and the arcs of the walks that wait little more.

A walk's *idle time* is its time minus its waiting so far, so the best walk to go on from is the one
with the latest idle time. Each vertex keeps those of its window in a queue, in falling order.
Invariant: no path to an event waits less than its value, which is NEVER only if there is no path.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t

from rrx.native.common.buffers cimport bytes_at, ints_at, longs_at
from rrx.native.common.watch cimport Watch
from rrx.native.engine.events cimport Index
from rrx.native.engine.rules cimport PASS, RulesView, Span, closes, opens, window
from rrx.native.engine.sweep cimport MANY, Marks
from rrx.native.engine.walks cimport Walks

import numpy as np

cdef int64_t NEVER = INT64_MAX

cdef enum:
    STEPS_PER_POLL = 1 << 16


cdef struct Queue:  # its events are `queued[front:back]`
    int32_t front, back
    int32_t unread  # the vertex's first place that has not been offered to it
    int32_t instant  # the vertex's last event that can be left in its own slot; -1: none


cdef struct Offer:  # the best that the backward pass has handed to a vertex's window
    uint64_t time
    int64_t allowance
    int32_t hops
    Span window


@cython.final
cdef class LeastWaiting:
    """Makes the forward pass at once, and a backward pass for each call of `arcs_within`."""

    cdef Walks walks
    cdef Watch watch
    cdef const Index *index
    cdef const RulesView *rules
    cdef const Marks *marks
    cdef readonly object values  # of each event
    cdef int64_t *least
    cdef Queue *queues
    cdef int32_t *queued
    cdef int64_t *allowance  # of each event: the most that a walk to it may have waited; -1: none
    cdef int32_t *spare_hops  # of each event: the most hops that a walk to it may have
    cdef Offer *offers
    cdef int64_t steps

    def __init__(self, Walks walks not None, Watch watch not None):
        walks.finish()
        self.walks, self.watch, self.marks = walks, watch, &walks.marks
        self.index, self.rules = &walks.rules.index, &walks.rules.view
        self.values = np.full(self.index.events, NEVER)
        queues = np.empty((self.index.n, 4), np.int32)
        queues[:, :3], queues[:, 3] = walks.rules.events.vertex_starts[:self.index.n, None], -1
        queued = np.empty(self.index.events, np.int32)
        self.least, self.queued = longs_at(self.values), ints_at(queued)
        self.queues = <Queue *>ints_at(queues)
        cdef int32_t slot
        for slot in range(self.index.slots):
            while self.relax_slot(slot):
                pass

    cdef int spend(self, int64_t steps) except -1:
        self.steps += steps
        if self.steps > STEPS_PER_POLL:
            self.steps = 0
            self.watch.check()
        return 0

    cdef inline bint is_usable(self, int32_t arc, int32_t hops) noexcept:
        """Whether a walk of at most so many hops may end with the arc."""
        return self.marks.before[arc] <= min(hops - 1, <int32_t>MANY)

    cdef bint relax_slot(self, int32_t slot) except -1:
        """One round over the slot. Returns whether an event improved that can be left in it."""
        cdef const Index *index = self.index
        cdef int32_t event, arc, head
        cdef int64_t best
        cdef bint again = False
        for event in range(index.slot_start[slot], index.slot_start[slot + 1]):
            if not self.marks.low[event]:
                continue
            best, head = self.least[event], index.head[event]
            for arc in range(index.arc_start[event], index.arc_start[event + 1]):
                if self.marks.before[arc] == 0:
                    best = 0
                elif best and self.is_usable(arc, self.rules.max_hops):
                    best = min(best, self.on_leaving(index.tail[arc], slot))
            self.spend(index.arc_start[event + 1] - index.arc_start[event])
            if best < self.least[event]:
                self.least[event] = best
                if self.goes_on(event) and (
                    opens(index, self.rules, head, slot) <= index.departure[slot]
                ):
                    self.queues[head].instant, again = event, True
        return again

    cdef inline bint goes_on(self, int32_t event) noexcept:
        return (
            self.least[event] != NEVER
            and self.marks.low[event] < self.rules.max_hops
            and self.rules.role[self.index.head[event]] & PASS
        )

    cdef inline int64_t idle(self, int32_t event) noexcept:
        return <int64_t>self.index.arrival[self.index.slot[event]] - self.least[event]

    cdef int64_t on_leaving(self, int32_t vertex, int32_t slot) noexcept:
        """The least waiting of a walk that leaves the vertex in that slot."""
        cdef const Index *index = self.index
        cdef Queue *queue = self.queues + vertex
        cdef uint64_t time = index.departure[slot]
        cdef int32_t event
        cdef int64_t best = NEVER
        while queue.unread < index.vertex_start[vertex + 1] and (
            index.slot_at[queue.unread] < slot
            and opens(index, self.rules, vertex, index.slot_at[queue.unread]) <= time
        ):
            event = index.by_vertex[queue.unread]
            queue.unread += 1
            if self.goes_on(event):
                while queue.front < queue.back and (
                    self.idle(self.queued[queue.back - 1]) <= self.idle(event)
                ):
                    queue.back -= 1
                self.queued[queue.back] = event
                queue.back += 1
        while queue.front < queue.back and (
            closes(index, self.rules, vertex, index.slot[self.queued[queue.front]]) < time
        ):
            queue.front += 1
        if queue.front < queue.back:
            best = <int64_t>time - self.idle(self.queued[queue.front])
        if queue.instant >= index.slot_start[slot]:
            best = min(best, self.least[queue.instant])
        return best

    def arcs_within(self, limits):
        """The arcs that a path may use to end at a vertex with at most its limit of waiting.

        Returns them with their events, and the most that such a path has waited at each arc.
        A limit of -1 leaves a vertex out.
        """
        cdef const Index *index = self.index
        heads = self.walks.rules.events.heads
        allowances = limits[heads]
        spare_hops = np.zeros(index.events, np.int32)
        offers = np.zeros(index.n * sizeof(Offer), np.uint8)
        rows = np.empty((1024, 2), np.int32)
        self.allowance, self.spare_hops = longs_at(allowances), ints_at(spare_hops)
        self.offers = <Offer *>bytes_at(offers)
        cdef int32_t *row = ints_at(rows)
        cdef int32_t slot, event, arc
        cdef int64_t count = 0
        for event in range(index.events):
            if self.least[event] <= self.allowance[event]:
                self.spare_hops[event] = self.rules.max_hops
        for slot in range(index.slots - 1, -1, -1):
            while self.pass_back(slot):
                pass
        for event in range(index.events):
            if not self.spare_hops[event]:
                continue
            for arc in range(index.arc_start[event], index.arc_start[event + 1]):
                if self.is_usable(arc, self.spare_hops[event]):
                    if count == len(rows):
                        self.watch.check()
                        rows = np.concatenate((rows, rows))
                        row = ints_at(rows)
                    row[2 * count], row[2 * count + 1] = arc, event
                    count += 1
        return rows[:count, 0], rows[:count, 1], allowances[rows[:count, 1]]

    cdef bint pass_back(self, int32_t slot) except -1:
        """One round over the slot. Returns whether an event of the slot itself got more room."""
        cdef const Index *index = self.index
        cdef int32_t event, arc, hops
        cdef bint again = False
        for event in range(index.slot_start[slot + 1] - 1, index.slot_start[slot] - 1, -1):
            hops = self.spare_hops[event]
            if hops > 1:
                for arc in range(index.arc_start[event], index.arc_start[event + 1]):
                    if self.is_usable(arc, hops):
                        again |= self.offer(index.tail[arc], slot, self.allowance[event], hops - 1)
        self.spend(index.slot_start[slot + 1] - index.slot_start[slot])
        return again

    cdef bint offer(self, int32_t vertex, int32_t slot, int64_t allowance, int32_t hops) except -1:
        """Lets the events of the vertex's window lead to a departure with that much room."""
        cdef const Index *index = self.index
        cdef Offer *last = self.offers + vertex
        cdef uint64_t time = index.departure[slot]
        cdef int32_t place, event
        cdef int64_t left, steps = 1
        cdef bint again = False
        if last.time == time and last.allowance >= allowance and last.hops >= hops:
            return False
        last[0] = Offer(time, allowance, hops, window(index, self.rules, vertex, time, last.window))
        for place in range(last.window.end - 1, last.window.begin - 1, -1):
            left = allowance - <int64_t>(time - index.arrival[index.slot_at[place]])
            if left < 0:
                break
            event, steps = index.by_vertex[place], steps + 1
            if self.least[event] <= left and self.marks.low[event] <= hops and self.goes_on(event):
                if left > self.allowance[event] or hops > self.spare_hops[event]:
                    self.allowance[event] = max(self.allowance[event], left)
                    self.spare_hops[event] = max(self.spare_hops[event], hops)
                    again |= index.slot_at[place] == slot
        self.spend(steps)
        return again
