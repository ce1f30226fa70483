"""Unfolds the marked events of a pass over walks into a `Network`.

Each departure time gives a waiting node to each vertex that a walk leaves then, linked to the
arrivals in its window. A long window is covered by aligned runs of 4, 16, ... places, each a
waiting node of its own, so that the links grow only with the logarithm of Δ.
Invariant: the chains of links back to a start are just the walks over marked events.
"""

from libc.stdint cimport int32_t, int64_t

from rrx.native.common.buffers cimport ints_at
from rrx.native.common.thresholds cimport threshold
from rrx.native.common.watch cimport Watch
from rrx.native.engine.events cimport Index
from rrx.native.engine.long_paths.network cimport NEVER, WAITING, Network
from rrx.native.engine.rules cimport PASS, RulesView, Span, original, window
from rrx.native.engine.sweep cimport MANY, Marks
from rrx.native.engine.walks cimport Walks

import numpy as np

cdef enum:
    EMPTY = -1
    UNKNOWN = -2
    LEVELS = 32
    SHORT_WINDOW = 7
    NODE_FIELDS = 5  # vertex, event, moment, low, and the end of its links


cdef class Unfolding:
    cdef const Index *index
    cdef const RulesView *rules
    cdef const Marks *marks
    cdef object tables, node_rows, link_rows, runs
    cdef int32_t *node_of  # each event
    cdef int32_t *start_of  # each vertex
    cdef int32_t *leaving  # each vertex's waiting node, if it is not below `first`
    cdef Span *hints
    cdef int32_t *run_of[LEVELS]
    cdef int32_t *rows
    cdef int32_t *links
    cdef int64_t size, link_count, node_room, link_room, memory
    cdef int32_t first, moment, shift, short_window

    def __init__(self, Walks walks not None, int64_t memory):
        """Raises MemoryError rather than take more than `memory` bytes."""
        self.index, self.rules, self.marks = &walks.rules.index, &walks.rules.view, &walks.marks
        self.shift, self.short_window = threshold(2, 1), threshold(SHORT_WINDOW, 1)
        self.memory = memory - 5 * <int64_t>self.index.events - 16 * <int64_t>self.index.n
        if self.memory < 0:
            raise MemoryError
        sizes = self.index.events, self.index.n, self.index.n
        self.tables = [np.full(size, EMPTY, np.int32) for size in sizes]
        self.tables.append(np.zeros(2 * <int64_t>self.index.n, np.int32))
        self.node_of, self.start_of = ints_at(self.tables[0]), ints_at(self.tables[1])
        self.leaving, self.hints = ints_at(self.tables[2]), <Span *>ints_at(self.tables[3])
        for level in range(1, 30 // self.shift + 1):
            self.tables.append(np.full(self.index.events >> level * self.shift, UNKNOWN, np.int32))
            self.run_of[<int>level] = ints_at(self.tables[len(self.tables) - 1])
        self.node_rows, self.link_rows = np.empty(0, np.int32), np.empty(0, np.int32)

    def run(self, int32_t last_slot, Watch watch not None):
        """The network of the walks up to that slot, which the pass must have covered."""
        cdef const Index *index = self.index
        cdef int32_t slot = 0, end, event, next_poll = 0
        while slot <= last_slot:
            end = slot + 1
            while end <= last_slot and index.departure[end] == index.departure[slot]:
                end += 1
            self.moment, self.first = slot, self.size
            for event in range(index.slot_start[slot], index.slot_start[end]):
                if self.marks.low[event]:
                    self.add_tails(event)
                if event >= next_poll:
                    next_poll = min(<int64_t>event + 4096, index.events)
                    watch.check()
            self.add_arrivals(index.slot_start[slot], index.slot_start[end])
            slot = end
        rows = self.node_rows[:NODE_FIELDS * self.size].reshape(-1, NODE_FIELDS)
        vertices, events, moments, lows, ends = (column.copy() for column in rows.T)
        link_starts, links = np.append(np.int32(0), ends), self.link_rows[:self.link_count]
        names = np.arange(self.rules.originals, dtype=np.int32)
        return Network(vertices, events, moments, link_starts, links, lows, names)

    cdef int add_tails(self, int32_t event) except -1:
        cdef int32_t arc, tail
        for arc in range(self.index.arc_start[event], self.index.arc_start[event + 1]):
            tail = self.index.tail[arc]
            if self.marks.before[arc] > MANY:
                continue
            if not self.marks.before[arc] and self.start_of[tail] == EMPTY:
                self.start_of[tail] = self.add_node(tail, WAITING - 1 - tail, 0)
            if self.leaving[tail] < self.first and self.rules.role[tail] & PASS:
                self.leaving[tail] = self.add_waiting(tail)
        return 0

    cdef int add_arrivals(self, int32_t begin, int32_t end) except -1:
        cdef int64_t link, first_link = self.links_before(self.first), last_link = self.link_count
        cdef int32_t event, arc, tail
        for event in range(begin, end):
            if not self.marks.low[event]:
                continue
            for arc in range(self.index.arc_start[event], self.index.arc_start[event + 1]):
                tail = self.index.tail[arc]
                if not self.marks.before[arc]:
                    self.add_link(self.start_of[tail])
                if self.marks.before[arc] <= MANY and self.leaving[tail] >= self.first:
                    self.add_link(self.leaving[tail])
            self.node_of[event] = self.add_node(
                self.index.head[event], event, self.marks.low[event]
            )
        for link in range(first_link, last_link):
            if self.links[link] < 0:
                self.links[link] = self.node_of[~self.links[link]]
        return 0

    cdef int32_t add_waiting(self, int32_t vertex) except -1:
        cdef Span span = window(
            self.index, self.rules, vertex, self.index.departure[self.moment], self.hints[vertex]
        )
        cdef int32_t node, event, instant = EMPTY, low = NEVER, place, level, count = 0
        cdef int32_t pieces[16 * LEVELS]
        self.hints[vertex] = span
        if span.begin < span.end:
            event = self.index.by_vertex[span.end - 1]
            if self.index.slot[event] >= self.moment:
                span.end -= 1
                if self.marks.low[event]:
                    instant, low = event, self.marks.low[event]
        place = span.begin
        while place < span.end:
            level = 0
            while span.end - span.begin > self.short_window and self.fits(place, level + 1, span):
                level += 1
            node = self.run_node(vertex, place >> level * self.shift, level)
            if node != EMPTY:
                pieces[count], count = node, count + 1
            place += 1 << level * self.shift
        low = min(low, self.add_links(pieces, count))
        if instant != EMPTY:
            self.add_link(~instant)  # its node is yet to come
        return self.add_node(vertex, WAITING, low)

    cdef inline bint fits(self, int64_t place, int level, Span span) noexcept:
        cdef int64_t length = 1LL << level * self.shift
        return not place & (length - 1) and place + length <= span.end

    cdef int32_t run_node(self, int32_t vertex, int32_t run, int level) except? UNKNOWN:
        if not level:
            return self.node_of[self.index.by_vertex[run]]
        cdef int32_t pieces[4]
        cdef int32_t part, node = EMPTY, count = 0
        if self.run_of[level][run] == UNKNOWN:
            for part in range(run << self.shift, (run + 1) << self.shift):
                pieces[count] = self.run_node(vertex, part, level - 1)
                count += pieces[count] != EMPTY
            if count:
                node = self.add_node(vertex, WAITING, self.add_links(pieces, count))
            self.run_of[level][run] = node
        return self.run_of[level][run]

    cdef int32_t add_links(self, const int32_t *nodes, int32_t count) except -1:
        """Returns the least of their bounds on the hops."""
        cdef int32_t step, low = NEVER
        for step in range(count):
            self.add_link(nodes[step])
            low = min(low, self.rows[NODE_FIELDS * <int64_t>nodes[step] + 3])
        return low

    cdef inline int64_t links_before(self, int64_t node) noexcept:
        return self.rows[NODE_FIELDS * node - 1] if node else 0

    cdef inline int add_link(self, int32_t node) except -1:
        if self.link_count == self.link_room:
            self.link_rows = self.grown(self.link_rows, 1)
            self.links, self.link_room = ints_at(self.link_rows), len(self.link_rows)
        self.links[self.link_count] = node
        self.link_count += 1
        return 0

    cdef int32_t add_node(self, int32_t vertex, int32_t event, int32_t low) except -1:
        """Adds a node, whose links are those added since the last node."""
        if self.size == self.node_room:
            self.node_rows = self.grown(self.node_rows, NODE_FIELDS)
            self.rows, self.node_room = ints_at(self.node_rows), len(self.node_rows) // NODE_FIELDS
        cdef int32_t *row = self.rows + NODE_FIELDS * self.size
        row[0], row[1], row[2] = original(self.rules, vertex), event, self.moment
        row[3], row[4] = low, self.link_count
        self.size += 1
        return self.size - 1

    cdef grown(self, array, int fields):
        size = max(16 * fields, 2 * len(array))
        self.memory -= 4 * (size - len(array))
        if self.memory < 0 or size > NEVER * <int64_t>fields:
            raise MemoryError
        larger = np.empty(size, np.int32)
        larger[:len(array)] = array
        return larger
