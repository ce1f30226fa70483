"""The fewest hops of a path to an event, for any k, by decremental state-space relaxation.

A best-first search runs backward over walks in which only the *critical* vertices may not
repeat. If its shortest walk is a path, that is the answer; if there is no walk, there is no
path; otherwise the vertices that the walk repeats become critical, and the search starts over.
Usually a handful are, however long the path. After Righini and Salani, "New dynamic programming
algorithms for the resource constrained elementary shortest path problem".
"""

from libc.stdint cimport UINT64_MAX, int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from rrx.native.common.buffers cimport address, bytes_at, ints_at, lowest_one, words_at
from rrx.native.engine.events cimport Index
from rrx.native.engine.rules cimport PASS, START, RulesView, Span, original, window
from rrx.native.engine.sweep cimport MANY
from rrx.native.engine.walks cimport Walks
from rrx.native.common.watch cimport Watch

import numpy as np

cdef enum:
    NONE = 0  # labels count from 1
    OUT_OF_STEPS = -1
    MOST_WORDS = 16
    STEPS_PER_POLL = 1 << 16


cdef struct Label:  # a walk from an event to the goal
    int32_t event, hops, parent
    int32_t sibling  # the label made before it at the same event
    int32_t queued  # the next in its bucket


cdef class Relaxation:
    """The search, with its *labels* (partial walks) and its critical vertices."""

    cdef Walks walks
    cdef Watch watch
    cdef const Index *index
    cdef const RulesView *rules
    cdef const int32_t *low
    cdef object tables, label_bytes, set_words
    cdef Label *labels
    cdef uint64_t *sets  # the critical vertices on each label's walk
    cdef int32_t *newest  # label of each event
    cdef int32_t *bit_of  # 1 + the number of each critical vertex
    cdef int32_t *bucket  # labels by the least hops of a whole walk
    cdef uint8_t *seen
    cdef uint64_t first_visit[64 * MOST_WORDS]
    cdef list critical
    cdef int32_t count, room, words, bound, last_bucket, start
    cdef int64_t steps, memory
    cdef readonly object path  # (start, events) of the last find

    def __init__(self, Walks walks not None, int64_t memory, Watch watch not None):
        self.walks, self.watch, self.memory = walks, watch, memory
        self.index, self.rules, self.low = &walks.rules.index, &walks.rules.view, walks.marks.low
        self.tables = (
            np.zeros(self.index.events, np.int32),
            np.zeros(self.rules.originals, np.int32),
            np.zeros(self.rules.max_hops + 1, np.int32),
            np.zeros(self.rules.originals, np.uint8),
        )
        self.newest, self.bit_of = ints_at(self.tables[0]), ints_at(self.tables[1])
        self.bucket, self.seen = ints_at(self.tables[2]), bytes_at(self.tables[3])
        self.critical = []

    def run(self, int32_t event, int32_t most_hops, int64_t effort):
        """Returns (True, hops) of the shortest path, or (False, a lower bound on the hops)."""
        cdef bint refuted = False
        cdef int32_t last, end = self.index.head[event]
        if not self.critical or self.critical[0] != original(self.rules, end):
            # Events of one vertex tend to fail for the same reason, those of others do not.
            for vertex in self.critical:
                self.bit_of[<int32_t>vertex] = 0
            self.critical = []
            self.make_critical(end)
        self.steps = effort
        while True:
            try:
                last = self.shortest_walk(event, most_hops)
                if last == NONE:
                    refuted = True
                    return False, most_hops + 1
                if last > 0 and self.is_path(last):
                    return True, self.bound
                if last == OUT_OF_STEPS or len(self.critical) == 64 * MOST_WORDS:
                    return False, self.bound
            finally:
                self.forget()
                if refuted:  # no path passes the event either, which shortens later searches
                    self.walks.marks.low[event] = 0

    cdef make_critical(self, int32_t vertex):
        cdef int32_t place, event, bit = len(self.critical)
        cdef const int32_t *start = self.index.vertex_start
        if self.bit_of[original(self.rules, vertex)] or bit == 64 * MOST_WORDS:
            return
        self.critical.append(original(self.rules, vertex))
        self.bit_of[original(self.rules, vertex)] = bit + 1
        self.first_visit[bit] = 0
        if self.rules.original == NULL:
            self.first_visit[bit] = UINT64_MAX
            for place in range(start[vertex], start[vertex + 1]):
                event = self.index.by_vertex[place]
                if self.low[event]:
                    self.first_visit[bit] = self.index.arrival[self.index.slot[event]]
                    break

    cdef int32_t shortest_walk(self, int32_t goal, int32_t most_hops) except -2:
        cdef uint64_t used[MOST_WORDS]
        cdef int32_t label, words = (len(self.critical) + 63) // 64
        cdef bint tight
        cdef int64_t next_poll = self.steps - STEPS_PER_POLL
        if words != self.words:
            self.words, self.room = words, 0
        memset(used, 0, sizeof(used))
        used[0] = 1
        self.bound = self.last_bucket = self.low[goal]
        self.push(goal, 0, NONE, used)
        while self.bound <= self.last_bucket and self.steps > 0:
            label = self.bucket[self.bound]
            if label == NONE:
                self.bound += 1
                continue
            self.bucket[self.bound] = self.labels[label].queued
            # A label first goes on by its shortest walks only, and by the rest one bound later.
            tight = self.labels[label].hops + self.low[self.labels[label].event] == self.bound
            if tight and self.bound < most_hops:
                self.enqueue(label, self.bound + 1)
            if self.extend(label, self.bound, self.bound if tight else most_hops):
                return label
            if self.steps < next_poll:
                next_poll = self.steps - STEPS_PER_POLL
                self.watch.check()
        return NONE if self.steps > 0 else OUT_OF_STEPS

    cdef bint extend(self, int32_t label, int32_t least, int32_t most) except -1:
        """Pushes the ways to go on whose bounds are in that range. True if one leaves a source."""
        cdef const Index *index = self.index
        cdef int32_t event = self.labels[label].event, hops = self.labels[label].hops + 1
        cdef uint64_t time = index.departure[index.slot[event]], rest, mask
        cdef uint64_t used[MOST_WORDS]
        cdef int32_t arc, tail, place, bit, word, before
        cdef Span span
        memcpy(used, self.sets + <int64_t>label * self.words, 8 * self.words)
        for word in range(self.words):  # a vertex first reached later cannot come before
            rest = used[word]
            while rest:
                if self.first_visit[64 * word + lowest_one(rest)] > time:
                    used[word] ^= rest & -rest
                rest &= rest - 1
        self.steps -= 1 + (index.arc_start[event + 1] - index.arc_start[event]) // 8
        for arc in range(index.arc_start[event], index.arc_start[event + 1]):
            if self.walks.marks.before[arc] > min(most - hops, <int32_t>MANY):
                continue
            tail = index.tail[arc]
            if self.rules.role[tail] & START:
                self.start = tail
                return True
            bit = self.bit_of[original(self.rules, tail)] - 1
            word, mask = max(bit, 0) // 64, 0 if bit < 0 else 1ULL << bit % 64
            if used[word] & mask or not self.rules.role[tail] & PASS:
                continue
            used[word] ^= mask
            span = window(index, self.rules, tail, time, Span(0, 0))
            self.steps -= 8 + span.end - span.begin
            for place in range(span.begin, span.end):
                before = index.by_vertex[place]
                if self.low[before] and least - hops <= self.low[before] <= most - hops:
                    self.push(before, hops, label, used)
            used[word] ^= mask
        return False

    cdef int push(self, int32_t event, int32_t hops, int32_t parent, uint64_t *used) except -1:
        """Queues the walk, unless one as short has a subset of its critical vertices."""
        cdef int32_t word, other = self.newest[event]
        cdef uint64_t extra
        while other != NONE:
            self.steps -= 1
            if self.labels[other].hops <= hops:
                extra = 0
                for word in range(self.words):
                    extra |= self.sets[<int64_t>other * self.words + word] & ~used[word]
                if not extra:
                    return 0
            other = self.labels[other].sibling
        if self.count + 1 >= self.room and not self.grow():
            self.steps = 0
            return 0
        self.count += 1
        self.labels[self.count] = Label(event, hops, parent, self.newest[event], NONE)
        memcpy(self.sets + <int64_t>self.count * self.words, used, 8 * self.words)
        self.newest[event] = self.count
        self.enqueue(self.count, hops + self.low[event])
        return 0

    cdef inline void enqueue(self, int32_t label, int32_t bound) noexcept:
        self.labels[label].queued, self.bucket[bound] = self.bucket[bound], label
        self.last_bucket = max(self.last_bucket, bound)

    cdef bint grow(self) except -1:
        cdef int64_t room = max(1024, 2 * <int64_t>self.room), size = sizeof(Label) + 8 * self.words
        if room > 1 << 30 or (room + self.room) * size > max(self.memory, 1 << 20):
            return False
        try:
            labels, sets = np.empty(room * sizeof(Label), "u1"), np.empty(room * self.words, "u8")
        except MemoryError:
            return False
        if self.count:
            memcpy(address(labels, 1), self.labels, <size_t>self.room * sizeof(Label))
            memcpy(words_at(sets), self.sets, <size_t>self.room * self.words * 8)
        self.label_bytes, self.set_words, self.room = labels, sets, room
        self.labels, self.sets = <Label *>address(labels, 1), words_at(sets)
        return True

    cdef bint is_path(self, int32_t label) except -1:
        """Keeps the walk if it is a path, and else makes its repeated vertices critical."""
        cdef int32_t event, vertex
        cdef bint simple = True
        events = []
        while label != NONE:
            events.append(self.labels[label].event)
            label = self.labels[label].parent
        for event in events:
            vertex = self.index.head[event]
            if self.seen[original(self.rules, vertex)]:
                self.make_critical(vertex)
                simple = False
            self.seen[original(self.rules, vertex)] = True
        for event in events:
            self.seen[original(self.rules, self.index.head[event])] = False
        if simple:
            self.path = self.start, events
        return simple

    cdef void forget(self) noexcept:
        cdef int32_t label, bound
        for label in range(1, self.count + 1):
            self.newest[self.labels[label].event] = NONE
        for bound in range(self.bound, self.last_bucket + 1):
            self.bucket[bound] = NONE
        self.count = 0
