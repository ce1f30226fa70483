"""One pass over the arcs in order of time, which marks each event with the hops of its walks.

Each vertex offers the least (and greatest) mark in its window. An offer is recomputed only when
a better event opens or the best one closes, so the cost depends neither on Δ nor on τ.
Arcs that take no time can chain within a slot, which is then relaxed until nothing changes.
"""

cimport cython
from libc.stdint cimport UINT64_MAX, int64_t, uint32_t
from libc.stdlib cimport free, malloc
from libc.string cimport memset

from rrx.native.buffers cimport ints_at, prefetch
from rrx.native.events cimport ARC_PADDING
from rrx.native.rules cimport ENTER, PASS, START, boundary, closes, opens, who

cdef enum:
    NO_LOW = 0x7FFFFFFE  # above every count of hops, and one more still fits
    NO_HIGH = -1
    ARCS_A_POLL = 1 << 16


@cython.final
cdef class Sweep:
    def __dealloc__(self):
        free(self.offers)
        free(self.memories)

    cdef bind(self, const Index *index, const Law *law, Marks marks, positions, Watch watch):
        """`positions` holds the first and last position open to each vertex, or None twice."""
        self.index, self.law, self.marks, self.watch = index, law, marks, watch
        self.positions = positions
        self.first_position, self.last_position = ints_at(positions[0]), ints_at(positions[1])
        self.offers = <Offer *>malloc((<size_t>index.n + 1) * sizeof(Offer))
        self.memories = <Memory *>malloc((<size_t>index.n + 1) * sizeof(Memory))
        if self.offers == NULL or self.memories == NULL:
            raise MemoryError

    cdef void begin_at(self, int32_t slot) noexcept nogil:
        """Starts as if no walk used an earlier slot."""
        cdef int32_t vertex, unread
        cdef uint64_t time = self.index.departure[slot] if slot else 0
        self.slot, self.floor = slot, self.index.slot_start[slot]
        for vertex in range(self.index.n):
            unread = self.index.vertex_start[vertex]
            if slot:
                unread = boundary(self.index, self.law, vertex, time, True, -1)
            self.memories[vertex] = Memory(UINT64_MAX, UINT64_MAX, 0, NO_LOW, 0, NO_HIGH, unread)
            if self.law.role[vertex] & START:
                self.offers[vertex] = Offer(UINT64_MAX, 0, 0)
            else:
                self.offers[vertex] = Offer(UINT64_MAX, NO_LOW, NO_HIGH)

    cdef void advance(self, int32_t last_slot) noexcept nogil:
        """Marks the slots before `last_slot`, unless the watch expires."""
        cdef int32_t first, last
        cdef int64_t work = 0
        cdef bint changed
        while self.slot < last_slot:
            first, last = self.index.slot_start[self.slot], self.index.slot_start[self.slot + 1]
            memset(self.marks.low + first, 0, (last - first) * sizeof(int32_t))
            changed = self.index.arrival[self.slot] <= self.law.deadline
            while changed:
                changed = self.relax()
                work += self.index.arc_start[last] - self.index.arc_start[first]
                if work > ARCS_A_POLL:
                    work = 0
                    if self.watch.expired():
                        return
            self.slot += 1

    cdef bint relax(self) noexcept nogil:
        """One round over the current slot. Returns whether an offer for this slot improved."""
        cdef const Index *index = self.index
        cdef const Law *law = self.law
        cdef const int32_t *tail = index.tail
        cdef Offer *offers = self.offers
        cdef Offer *offer
        cdef uint8_t *before = self.marks.before
        cdef uint64_t best, time = index.departure[self.slot]
        cdef int32_t event, head, low, high, first, last
        cdef int32_t earliest = 1, latest = law.max_hops
        cdef int64_t arc
        cdef bint changed = False, ranged = self.marks.high != NULL
        if law.times != NULL:
            while earliest <= latest and law.times[earliest - 1] != time:
                earliest += 1
            while earliest <= latest and law.times[latest - 1] != time:
                latest -= 1
            if earliest > latest:
                return False
        for event in range(index.slot_start[self.slot], index.slot_start[self.slot + 1]):
            head = index.head[event]
            if not law.role[head] & ENTER:
                continue
            if event & 0xFFFF == 0 and self.watch.expired():
                return True
            first, last, low, high = earliest, latest, NO_LOW, NO_HIGH
            if self.first_position != NULL:
                first = max(first, self.first_position[who(law, head)])
                last = min(last, self.last_position[who(law, head)])
            best = UINT64_MAX
            for arc in range(index.arc_start[event], index.arc_start[event + 1]):
                prefetch(offers + tail[arc + ARC_PADDING])
                offer = offers + tail[arc]
                if offer.valid_until < time:
                    self.refresh(tail[arc], time)
                before[arc] = min(offer.low, <int32_t>MANY) + (offer.low == NO_LOW)
                if not ranged:
                    best = min(best, <uint64_t>offer.low << 32 | <uint32_t>offer.high)
                elif offer.low < last and offer.high + 1 >= first:
                    low, high = min(low, offer.low), max(high, offer.high)
            if ranged:
                low, high = max(low + 1, first), min(high + 1, last)
            else:
                low, high = (best >> 32) + 1, <int32_t>best
            if low <= last and (
                low != self.marks.low[event] or (ranged and high != self.marks.high[event])
            ):
                changed |= self.announce(event, low, high)
        return changed

    cdef bint announce(self, int32_t event, int32_t low, int32_t high) noexcept nogil:
        """Stores new marks. Returns whether they improve the head's offer at once."""
        cdef int32_t vertex = self.index.head[event]
        cdef Offer *offer = self.offers + vertex
        cdef Memory *memory = self.memories + vertex
        cdef uint64_t time = self.index.departure[self.slot], opening
        self.marks.low[event] = low
        cdef bint ranged = self.marks.high != NULL
        if ranged:
            self.marks.high[event] = high
        else:
            self.marks.parent[event], high = high, NO_HIGH
        if low == self.law.max_hops or not self.law.role[vertex] & PASS:
            return False
        opening = opens(self.index, self.law, vertex, self.slot)
        if opening > time:
            memory.pending_until = max(memory.pending_until, opening)
            if low < memory.low or high > memory.high:
                offer.valid_until = min(offer.valid_until, opening - 1)
            return False
        if offer.valid_until < time:
            self.refresh(vertex, time)
        if low >= offer.low and (not ranged or high <= offer.high):
            return False
        offer[0] = Offer(time, min(low, offer.low), max(high, offer.high) if ranged else event)
        return True

    cdef void refresh(self, int32_t vertex, uint64_t time) noexcept nogil:
        cdef const Index *index = self.index
        cdef Memory *memory = self.memories + vertex
        cdef int32_t place, event, end = index.vertex_start[vertex + 1]
        cdef uint64_t opening, next_change = UINT64_MAX
        cdef bint expired = min(memory.low_closes, memory.high_closes) < time
        while memory.unread < end:
            event = index.by_vertex[memory.unread]
            opening = opens(index, self.law, vertex, index.slot[event])
            if opening > time or index.slot[event] >= self.slot:
                if memory.pending_until > time:
                    next_change = max(opening, time + 1) - 1
                break
            if not expired:
                self.absorb(vertex, event)
            memory.unread += 1
        if expired or min(memory.low_closes, memory.high_closes) < time:
            memory.low, memory.high = NO_LOW, NO_HIGH
            memory.low_closes = memory.high_closes = UINT64_MAX
            for place in range(memory.unread - 1, index.vertex_start[vertex] - 1, -1):
                event = index.by_vertex[place]
                if closes(index, self.law, vertex, index.slot[event]) < time:
                    break
                self.absorb(vertex, event)
        next_change = min(next_change, memory.low_closes, memory.high_closes)
        if self.law.role[vertex] & START:
            self.offers[vertex] = Offer(next_change, 0, max(memory.high, 0))
        elif self.marks.high == NULL:
            self.offers[vertex] = Offer(next_change, memory.low, memory.low_event)
        else:
            self.offers[vertex] = Offer(next_change, memory.low, memory.high)

    cdef void absorb(self, int32_t vertex, int32_t event) noexcept nogil:
        """Keeps the best marks, and of equal ones those that last longest."""
        if event < self.floor:
            return
        cdef Memory *memory = self.memories + vertex
        cdef int32_t high, low = self.marks.low[event]
        if low == 0 or low == self.law.max_hops:
            return
        cdef uint64_t closing = closes(self.index, self.law, vertex, self.index.slot[event])
        if low < memory.low or (low == memory.low and closing > memory.low_closes):
            memory.low, memory.low_event, memory.low_closes = low, event, closing
        if self.marks.high != NULL:
            high = self.marks.high[event]
            if high > memory.high or (high == memory.high and closing > memory.high_closes):
                memory.high, memory.high_closes = high, closing
