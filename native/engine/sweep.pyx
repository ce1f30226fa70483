"""One pass over the arcs in order of time, which marks each event with the hops of its walks.

Each vertex keeps a *summary* of its window: the least (and greatest) mark in it. That is recomputed
only when a better event opens or the best one closes, so the cost depends neither on Δ nor on τ.
Arcs that take no time can chain within a slot, which is then relaxed until nothing changes.
Invariant: up to `valid_until`, a vertex's summary is the best mark in its window.
"""

cimport cython
from cython.parallel cimport prange
from libc.stdint cimport UINT64_MAX, uint32_t
from libc.string cimport memset

from rrx.native.common.buffers cimport bytes_at, ints_at, prefetch, words_at
from rrx.native.common.thresholds cimport threshold
from rrx.native.engine.events cimport ARC_PADDING
from rrx.native.engine.rules cimport ENTER, PASS, START, boundary, closes, opens, original

import numpy as np

cdef extern from * nogil:
    """
    #define rrx_read(address) __atomic_load_n(address, __ATOMIC_ACQUIRE)
    #define rrx_write(address, value) __atomic_store_n(address, value, __ATOMIC_RELEASE)
    """
    uint8_t read_byte "rrx_read"(const uint8_t *address)
    uint64_t read_word "rrx_read"(const uint64_t *address)
    void write_byte "rrx_write"(uint8_t *address, uint8_t value)
    void write_word "rrx_write"(uint64_t *address, uint64_t value)

cdef enum:
    NO_LOW = 0x7FFFFFFE  # above every count of hops, and one more still fits
    NO_HIGH = -1
    ARCS_PER_POLL = 1 << 16
    ARCS_PER_THREAD = 1 << 15  # fewer do not repay a barrier on a busy machine
    PIECE = 1 << 8  # events or vertices that a thread takes at once
    AHEAD = 8
    VERTICES_PER_EVENT = 16  # up to which a slot refreshes all summaries, in the order of memory


cdef inline uint8_t capped(int32_t low) noexcept nogil:
    return min(low, <int32_t>MANY) + (low == NO_LOW)


@cython.final
cdef class Sweep:
    cdef bind(
        self, const Index *index, const RulesView *rules, Marks marks, positions, Watch watch
    ):
        """Attaches the sweep to a query. `positions` may bound each vertex's place in a path."""
        self.index, self.rules, self.marks, self.watch = index, rules, marks, watch
        self.first_position, self.last_position = ints_at(positions[0]), ints_at(positions[1])
        self.piece, self.shared_from = threshold(PIECE, 2), threshold(ARCS_PER_THREAD, 0)
        self.fresh_from = threshold(index.n // VERTICES_PER_EVENT, 1)
        summaries, valid_until = np.empty(index.n, np.uint64), np.empty(index.n, np.uint64)
        capped_lows, states = np.empty(index.n, "u1"), np.empty(index.n * sizeof(WindowState), "u1")
        self.arrays = positions, summaries, valid_until, capped_lows, states
        self.summaries, self.valid_until = words_at(summaries), words_at(valid_until)
        self.capped_lows, self.states = bytes_at(capped_lows), <WindowState *>bytes_at(states)

    cdef void begin_at(self, int32_t slot) noexcept nogil:
        """Starts as if no walk used an earlier slot."""
        cdef int32_t vertex, unread
        cdef uint64_t time = self.index.departure[slot] if slot else 0
        self.slot, self.floor = slot, self.index.slot_start[slot]
        for vertex in range(self.index.n):
            unread = self.index.vertex_start[vertex]
            if slot:
                unread = boundary(self.index, self.rules, vertex, time, True, -1)
            self.states[vertex] = WindowState(UINT64_MAX, UINT64_MAX, 0, NO_LOW, 0, NO_HIGH, unread)
            self.valid_until[vertex] = UINT64_MAX
            if self.starts_at(vertex, time):
                self.summarize(vertex, 0, 0)
            else:
                self.summarize(vertex, NO_LOW, NO_HIGH)

    cdef inline bint starts_at(self, int32_t vertex, uint64_t time) noexcept nogil:
        """Whether a path may begin by leaving the vertex then. A change ends its summary."""
        cdef const RulesView *rules = self.rules
        if not rules.role[vertex] & START or rules.starts_from == NULL:
            return rules.role[vertex] & START
        if time < rules.starts_from[vertex]:
            self.valid_until[vertex] = min(self.valid_until[vertex], rules.starts_from[vertex] - 1)
            return False
        if time > rules.starts_until[vertex]:
            return False
        self.valid_until[vertex] = min(self.valid_until[vertex], rules.starts_until[vertex])
        return True

    cdef void advance(self, int32_t last_slot, int threads) noexcept nogil:
        """Marks the slots before `last_slot`, unless the watch expires."""
        cdef int32_t first, last
        cdef int64_t arcs, work = 0
        cdef bint changed, again
        cdef int team
        while self.slot < last_slot:
            first, last = self.index.slot_start[self.slot], self.index.slot_start[self.slot + 1]
            arcs = self.index.arc_start[last] - self.index.arc_start[first]
            memset(self.marks.low + first, 0, (last - first) * sizeof(int32_t))
            changed = self.index.arrival[self.slot] <= self.rules.deadline
            self.fresh = changed and last - first > self.fresh_from
            team = 1
            if self.fresh and arcs > self.shared_from and last - first > self.piece:
                team = threads
            if self.fresh:
                self.refresh_all(team)
            again = False
            while changed:
                changed, again = self.relax_slot(team, again), True
                work += arcs
                if work > ARCS_PER_POLL:
                    work = 0
                    if self.watch.expired():
                        return
            self.slot += 1

    cdef void refresh_all(self, int threads) noexcept nogil:
        """Refreshes all summaries. No lock: a thread writes only its own vertices', and no mark."""
        cdef int64_t piece, size = self.piece, n = self.index.n
        if threads == 1:
            self.refresh_stale(0, n)
            return
        for piece in prange((n + size - 1) // size, num_threads=threads, schedule="static"):
            self.refresh_stale(piece * size, min((piece + 1) * size, n))

    cdef void refresh_stale(self, int64_t begin, int64_t end) noexcept nogil:
        """Lists a piece's stale vertices first: that needs no branch, and fetches their windows."""
        cdef uint64_t time = self.index.departure[self.slot]
        cdef int32_t stale[PIECE]
        cdef int32_t vertex, place, step, count
        while begin < end:
            count = 0
            for vertex in range(begin, min(begin + PIECE, end)):
                stale[count] = vertex
                count += self.valid_until[vertex] < time
            for step in range(count + AHEAD):
                if step < count:
                    place = self.states[stale[step]].unread
                    prefetch(self.index.by_vertex + place)
                    prefetch(self.index.slot_at + place)
                if step >= AHEAD:
                    self.refresh(stale[step - AHEAD], time)
            begin += PIECE

    cdef bint relax_slot(self, int threads, bint again) noexcept nogil:
        """One round over the current slot. Returns whether a summary for this slot improved.

        No lock: a vertex has one event in a slot, so one thread writes its marks and its state.
        Others read only its summary, atomically, and no summary needs a refresh. A summary only
        improves, and each improvement causes another round, so a stale read is made up for.
        """
        cdef int32_t first = self.index.slot_start[self.slot], begin
        cdef int32_t last = self.index.slot_start[self.slot + 1]
        cdef int64_t piece, pieces = (<int64_t>last - first + self.piece - 1) // self.piece
        cdef int changed = 0
        if threads == 1:
            return self.relax(first, last, again)
        for piece in prange(pieces, num_threads=threads, schedule="guided"):
            begin = first + piece * self.piece
            changed |= self.relax(begin, begin + min(last - begin, self.piece), again)
        return changed

    cdef bint relax(self, int32_t begin, int32_t end, bint again) noexcept nogil:
        if self.marks.high != NULL:
            return self.relax_ranges(begin, end)
        return self.relax_improved(begin, end) if again else self.relax_fewest(begin, end)

    cdef bint relax_improved(self, int32_t event, int32_t end) noexcept nogil:
        """Relaxes again only the arcs whose tail's summary has changed since the last round."""
        cdef const int32_t *tail = self.index.tail
        cdef const int32_t *arc_start = self.index.arc_start
        cdef const uint8_t *capped_lows = self.capped_lows
        cdef const uint8_t *before = self.marks.before
        cdef int64_t arc = arc_start[event], last = arc_start[end]
        cdef bint changed = False
        while True:
            while arc < last and before[arc] == read_byte(capped_lows + tail[arc]) != MANY:
                arc += 1
            if arc == last:
                return changed
            while arc_start[event + 1] <= arc:
                event += 1
            changed |= self.relax_fewest(event, event + 1)
            arc = arc_start[event + 1]

    cdef bint relax_fewest(self, int32_t begin, int32_t end) noexcept nogil:
        cdef const Index *index = self.index
        cdef const int32_t *tail = index.tail
        cdef const uint8_t *capped_lows = self.capped_lows
        cdef uint8_t *before = self.marks.before
        cdef uint64_t best, low_byte, time = index.departure[self.slot]
        cdef int32_t event, low
        cdef int64_t arc, first, last
        cdef bint changed = False
        for event in range(begin, end):
            if not self.rules.role[index.head[event]] & ENTER:
                continue
            first, last, best = index.arc_start[event], index.arc_start[event + 1], UINT64_MAX
            if not self.fresh:
                for arc in range(first, last):
                    if self.valid_until[tail[arc]] < time:
                        self.refresh(tail[arc], time)
            for arc in range(first, last):
                prefetch(capped_lows + tail[arc + ARC_PADDING])
                before[arc] = low_byte = read_byte(capped_lows + tail[arc])
                best = min(best, low_byte << 32 | <uint32_t>tail[arc])
            low = best >> 32
            if low < MANY:
                if low >= self.rules.max_hops or low + 1 == self.marks.low[event]:
                    continue
                best = read_word(self.summaries + <uint32_t>best)
            elif low == MANY:
                best = UINT64_MAX
                for arc in range(first, last):
                    best = min(best, read_word(self.summaries + tail[arc]))
            else:
                continue
            low = (best >> 32) + 1
            if low <= self.rules.max_hops and not 0 < self.marks.low[event] <= low:
                changed |= self.set_mark(event, low, <int32_t>best)
        return changed

    cdef bint relax_ranges(self, int32_t begin, int32_t end) noexcept nogil:
        cdef const Index *index = self.index
        cdef const RulesView *rules = self.rules
        cdef uint64_t summary, time = index.departure[self.slot]
        cdef int32_t event, head, tail, low, high, first, last
        cdef int32_t earliest = 1, latest = rules.max_hops
        cdef int64_t arc
        cdef bint changed = False
        if rules.times != NULL:
            while earliest <= latest and rules.times[earliest - 1] != time:
                earliest += 1
            while earliest <= latest and rules.times[latest - 1] != time:
                latest -= 1
            if earliest > latest:
                return False
        for event in range(begin, end):
            head = index.head[event]
            if not rules.role[head] & ENTER:
                continue
            first, last, low, high = earliest, latest, NO_LOW, NO_HIGH
            if self.first_position != NULL:
                first = max(first, self.first_position[original(rules, head)])
                last = min(last, self.last_position[original(rules, head)])
            for arc in range(index.arc_start[event], index.arc_start[event + 1]):
                prefetch(self.summaries + index.tail[arc + ARC_PADDING])
                tail = index.tail[arc]
                if not self.fresh and self.valid_until[tail] < time:
                    self.refresh(tail, time)
                summary = read_word(self.summaries + tail)
                self.marks.before[arc] = capped(summary >> 32)
                if <int32_t>(summary >> 32) < last and <int32_t>summary + 1 >= first:
                    low, high = min(low, <int32_t>(summary >> 32)), max(high, <int32_t>summary)
            low, high = max(low + 1, first), min(high + 1, last)
            if low <= last and (low != self.marks.low[event] or high != self.marks.high[event]):
                changed |= self.set_mark(event, low, high)
        return changed

    cdef bint set_mark(self, int32_t event, int32_t low, int32_t high) noexcept nogil:
        """Stores new marks, or `low` and a parent. Returns whether the head's summary improves."""
        cdef int32_t vertex = self.index.head[event]
        cdef WindowState *state = self.states + vertex
        cdef uint64_t time = self.index.departure[self.slot], opening, summary
        cdef bint ranged = self.marks.high != NULL
        if vertex == self.rules.sole_contact and time < self.rules.sole_contact_until:
            if low > 1:
                return False
            high = 1 if ranged else high
        self.marks.low[event] = low
        if ranged:
            self.marks.high[event] = high
        else:
            self.marks.parent[event], high = high, NO_HIGH
        if low == self.rules.max_hops or not self.rules.role[vertex] & PASS:
            return False
        opening = opens(self.index, self.rules, vertex, self.slot)
        if opening > time:
            state.pending_until = max(state.pending_until, opening)
            if low < state.low or high > state.high:
                self.valid_until[vertex] = min(self.valid_until[vertex], opening - 1)
            return False
        if self.valid_until[vertex] < time:
            self.refresh(vertex, time)
        summary = read_word(self.summaries + vertex)
        if low >= <int32_t>(summary >> 32) and (not ranged or high <= <int32_t>summary):
            return False
        self.valid_until[vertex] = time
        low = min(low, <int32_t>(summary >> 32))
        self.summarize(vertex, low, max(high, <int32_t>summary) if ranged else event)
        return True

    cdef void summarize(self, int32_t vertex, int32_t low, int32_t other) noexcept nogil:
        write_word(self.summaries + vertex, <uint64_t>low << 32 | <uint32_t>other)
        write_byte(self.capped_lows + vertex, capped(low))

    cdef void refresh(self, int32_t vertex, uint64_t time) noexcept nogil:
        cdef const Index *index = self.index
        cdef WindowState *state = self.states + vertex
        cdef int32_t event, place = state.unread, end = index.vertex_start[vertex + 1]
        cdef int32_t unswept = index.slot_start[self.slot]
        cdef uint64_t opening, next_change = UINT64_MAX
        if index.instant and self.rules.min_wait[vertex] == 0:  # every earlier slot has opened
            while place < end and index.by_vertex[place] < unswept:
                place += 1
        while place < end and (state.pending_until > time or not index.instant
                               or index.by_vertex[place] < unswept):
            event = index.by_vertex[place]
            opening = opens(index, self.rules, vertex, index.slot_at[place])
            if opening > time or event >= unswept:
                if state.pending_until > time:
                    next_change = max(opening, time + 1) - 1
                break
            place += 1
        if min(state.low_closes, state.high_closes) >= time:
            self.scan(vertex, state.unread, place, time)
        else:
            state.low, state.high = NO_LOW, NO_HIGH
            state.low_closes = state.high_closes = UINT64_MAX
            self.scan(vertex, index.vertex_start[vertex], place, time)
        state.unread = place
        self.valid_until[vertex] = min(next_change, state.low_closes, state.high_closes)
        if self.starts_at(vertex, time):
            self.summarize(vertex, 0, max(state.high, 0))
        else:
            self.summarize(vertex, state.low, state.high if self.marks.high else state.low_event)

    cdef void scan(
        self, int32_t vertex, int32_t begin, int32_t end, uint64_t time
    ) noexcept nogil:
        """Keeps the best marks of the places still open, and of equal ones the last to close."""
        cdef const Index *index = self.index
        cdef WindowState *state = self.states + vertex
        cdef uint64_t fewest = UINT64_MAX, most = 0, wait = self.rules.max_wait[vertex]
        cdef uint32_t low, limit = self.rules.max_hops - 1
        cdef int32_t place, event
        for place in range(end - 1, begin - 1, -1):
            if index.arrival[index.slot_at[place]] + wait < time:
                break
            event = index.by_vertex[place]
            # One less, so that an event with no walk wraps around to the worst.
            low = self.marks.low[event] - 1 if event >= self.floor else limit
            fewest = min(fewest, <uint64_t>low << 32 | <uint32_t>~place)
            if self.marks.high != NULL and low < limit:
                most = max(most, <uint64_t>self.marks.high[event] << 32 | <uint32_t>place)
        low = fewest >> 32
        if low < limit and <int32_t>low < state.low:
            place = ~<int32_t>fewest
            state.low, state.low_event = low + 1, index.by_vertex[place]
            state.low_closes = closes(index, self.rules, vertex, index.slot_at[place])
        if most and <int32_t>(most >> 32) >= state.high:
            state.high = most >> 32
            state.high_closes = closes(index, self.rules, vertex, index.slot_at[<int32_t>most])
