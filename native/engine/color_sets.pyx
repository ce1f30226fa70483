"""One pass in order of time, which finds the multisets of colours that walks to each event use.

A multiset is numbered in a mixed radix, with a *digit* for each class that counts its vertices. So
a set of multisets is 128 bits, and one more vertex is a mask and a shift. Where a motif has more
multisets than that, several classes share a digit, which still gives a bound.
Invariant: up to `valid_until`, a vertex's offer is the union over its window. The sets of the slots
before `swept` are final, and hold the multiset of every path.
"""

cimport cython
from libc.stdint cimport UINT64_MAX, int64_t

from rrx.native.common.buffers cimport bytes_at, ints_at, lowest_one, prefetch, words_at
from rrx.native.engine.events cimport ARC_PADDING
from rrx.native.engine.rules cimport PASS, boundary, closes, opens, original
from rrx.native.engine.sweep cimport MANY

import numpy as np

MOST_MULTISETS = 8 * sizeof(Bits)
BYTES_PER_EVENT, BYTES_PER_VERTEX = sizeof(Bits), sizeof(WindowUnion) + 1

cdef enum:
    EVENTS_PER_POLL = 1 << 14
    AHEAD = 8  # events


@cython.final
cdef class ColorSets:
    def __init__(self, Walks walks not None, const int32_t[::1] digit_of, sizes, Watch watch):
        """Takes the digit of each class, and for each digit the capacity of its classes."""
        self.walks, self.watch = walks, watch
        self.index, self.rules = &walks.rules.index, &walks.rules.view
        radix = np.cumprod([1, *(size + 1 for size in sizes)]).tolist()
        if radix[len(sizes)] > MOST_MULTISETS or len(sizes) > MOST_DIGITS:
            raise ValueError("too many multisets")
        self.arrays = sets, strides, unions, rounds = (
            np.zeros((self.index.events, 2), np.uint64),
            np.array([radix[digit] for digit in digit_of], np.int32),
            np.zeros((self.index.n, sizeof(WindowUnion) // 8), np.uint64),
            np.zeros(self.index.n, np.uint8),
        )
        self.before, self.stride = <Bits *>words_at(sets), ints_at(strides)
        self.unions, self.grown_in = <WindowUnion *>words_at(unions), bytes_at(rounds)
        self.whole = radix[len(sizes)] - 1
        cdef int32_t multiset, vertex, own
        cdef int64_t at
        for digit, size in enumerate(sizes):
            self.digit_stride[digit] = radix[digit]
            for multiset in range(self.whole):
                if multiset // radix[digit] % (size + 1) < size:
                    self.has_room[digit] |= <Bits>1 << multiset
        for vertex in range(self.index.n):
            self.unions[vertex].valid_until = self.unions[vertex].closes = UINT64_MAX
            self.unions[vertex].unread = self.index.vertex_start[vertex]
            own = original(self.rules, vertex)
            for at in range(self.rules.class_start[own], self.rules.class_start[own + 1]):
                self.unions[vertex].digits |= 1 << digit_of[self.rules.classes[at]]

    def cover(self, int32_t slot):
        """Makes the sets of that slot and of all before it final."""
        self.walks.cover(slot)
        cdef const int32_t *slot_start = self.index.slot_start
        cdef int64_t work = 0
        cdef bint again = False
        with nogil:
            while self.swept <= slot:
                work += slot_start[self.swept + 1] - slot_start[self.swept]
                if work > EVENTS_PER_POLL:
                    work = 0
                    if self.watch.expired():
                        break
                again = self.relax_slot(again)
                self.swept += not again
        self.watch.check()

    cdef bint relax_slot(self, bint again) noexcept nogil:
        """One round over the next slot. Returns whether an offer for this slot grew."""
        cdef const Index *index = self.index
        cdef const int32_t *tail = index.tail
        cdef const uint8_t *grown_in = self.grown_in
        cdef uint64_t time = index.departure[self.swept]
        cdef int32_t event = index.slot_start[self.swept], end = index.slot_start[self.swept + 1]
        cdef int64_t arc = index.arc_start[event], last = index.arc_start[end]
        cdef uint8_t previous = self.round
        cdef bint grew = False
        self.round += 1
        if not again:
            for event in range(event, end):
                if event + AHEAD < end:
                    prefetch(self.unions + index.head[event + AHEAD])
                if self.walks.marks.low[event]:
                    grew |= self.extend(event, self.all_offers(event, time), time)
            return grew
        while True:  # only the arcs whose tail offers more since the last round
            while arc < last and <uint8_t>(grown_in[tail[arc]] - previous) > 1:
                arc += 1
            if arc == last:
                return grew
            while index.arc_start[event + 1] <= arc:
                event += 1
            if self.walks.marks.low[event] and self.walks.marks.before[arc] <= MANY:
                grew |= self.extend(event, self.offer_of(tail[arc], time), time)
            arc += 1

    cdef inline Bits offer_of(self, int32_t vertex, uint64_t time) noexcept nogil:
        if self.unions[vertex].valid_until < time:
            self.refresh(vertex, time)
        return self.unions[vertex].offer

    cdef inline Bits all_offers(self, int32_t event, uint64_t time) noexcept nogil:
        cdef const int32_t *tail = self.index.tail
        cdef const uint8_t *hops = self.walks.marks.before
        cdef int64_t arc
        cdef uint8_t digits
        cdef Bits sets = 0
        for arc in range(self.index.arc_start[event], self.index.arc_start[event + 1]):
            prefetch(self.unions + tail[arc + ARC_PADDING])
            if hops[arc] <= MANY:
                sets |= self.offer_of(tail[arc], time)
            if hops[arc] == 0:  # a path may begin with the arc
                digits = self.unions[tail[arc]].digits
                sets |= 1 if self.rules.free_ends else self.extended(1, digits)
        return sets

    cdef inline bint extend(self, int32_t event, Bits sets, uint64_t time) noexcept nogil:
        """Adds multisets to the event. Returns whether its head offers more for this slot."""
        cdef const Index *index = self.index
        cdef int32_t head = index.head[event]
        cdef WindowUnion *state = self.unions + head
        if not sets & ~self.before[event]:
            return False
        self.before[event] |= sets
        if not self.rules.role[head] & PASS:
            return False
        cdef uint64_t opening = opens(index, self.rules, head, self.swept)
        if opening > time:
            state.pending_until = max(state.pending_until, opening)
            state.valid_until = min(state.valid_until, opening - 1)
            return False
        # If the offer is out of date, it may hide that this one is new.
        sets = self.extended(self.before[event], state.digits)
        cdef bint grew = state.valid_until < time or (sets & ~state.offer) != 0
        add(state, sets, closes(index, self.rules, head, self.swept))
        if state.pending_until == 0:
            state.valid_until = state.closes
        state.valid_until = min(state.valid_until, state.closes)
        if grew:
            self.grown_in[head] = self.round
        return grew

    cdef inline Bits extended(self, Bits sets, uint8_t digits) noexcept nogil:
        """The multisets after one more vertex, which raises one of these digits."""
        cdef Bits after = 0
        cdef int digit
        while digits:
            digit, digits = lowest_one(digits), digits & (digits - 1)
            after |= (sets & self.has_room[digit]) << self.digit_stride[digit]
        return after

    cdef void refresh(self, int32_t vertex, uint64_t time) noexcept nogil:
        """Adds the events that have opened. It reads the whole window only if a part has closed."""
        cdef const Index *index = self.index
        cdef WindowUnion *state = self.unions + vertex
        cdef int32_t place, begin = state.unread
        cdef int32_t end = boundary(index, self.rules, vertex, time, False, begin)
        cdef uint64_t closing, needed_until = UINT64_MAX
        cdef Bits sets = 0, more
        if state.closes < time:
            state.offer, state.closes, begin = 0, UINT64_MAX, index.vertex_start[vertex]
        for place in range(end - 1, begin - 1, -1):
            closing = closes(index, self.rules, vertex, index.slot_at[place])
            if closing < time:
                break
            more = self.before[index.by_vertex[place]] & ~sets
            sets, needed_until = sets | more, closing if more else needed_until
        add(state, self.extended(sets, state.digits), needed_until)
        state.unread, state.valid_until = end, state.closes
        if state.pending_until <= time:
            state.pending_until = 0
        else:
            state.valid_until = min(
                state.closes, opens(index, self.rules, vertex, index.slot_at[end]) - 1
            )


cdef inline void add(WindowUnion *state, Bits sets, uint64_t until) noexcept nogil:
    """Adds multisets that can be offered until then. `closes` is when the first may be lost."""
    state.closes = min(state.closes, until) if state.offer & ~sets else until
    state.offer |= sets
