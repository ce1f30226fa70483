"""The index that all queries on a graph share.

A *slot* is a distinct (departure, arrival) pair, and an *event* a distinct (slot, head) pair:
one way to arrive at a vertex. An event owns the tails of its arcs, without loops and repeats.
Events are numbered in order of departure. `by_vertex` lists each vertex's events in order of
arrival, so that those from which a departure can go on form one range, its *window*.
Times count from the graph's first departure and are unsigned: adding a wait cannot overflow.
Invariant: the index is read-only once it is built, so any number of threads may share it.
"""

from libc.stdint cimport int32_t, int64_t

from rrx.native.common.buffers cimport ints_at, longs_at, prefetch, words_at
from rrx.native.common.watch cimport Watch

import numpy as np

cdef enum:
    POLL = 0x3FFFF
    CACHED_VERTICES = 8192  # up to here, their arrays need no prefetching


cdef class Events:
    """The events of a graph, with their arcs and each vertex's list of them."""

    def __init__(
        self, int32_t n, tails, heads, edge_starts, departures, arrivals, by_arrival,
        bint directed, int64_t most_events, Watch watch not None,
    ):
        """Slot `s` has the edges `edge_starts[s]:edge_starts[s + 1]`.

        `by_arrival` lists the slots in the stable order of their arrivals.
        Raises MemoryError rather than hold more than `most_events`.
        """
        self.departures, self.arrivals = departures, arrivals
        self.longest_trip = (arrivals - departures).max(initial=0)
        grouping = Grouping(n, tails, heads, edge_starts, directed, most_events, watch)
        self.slot_starts, self.heads, self.arc_starts, self.tails = grouping.run()
        self.slots = np.repeat(
            np.arange(len(departures), dtype=np.int32), np.diff(self.slot_starts)
        )
        self.vertex_starts = np.zeros(n + 1, np.int32)
        self.by_vertex = np.empty(len(self.heads), np.int32)
        self.slots_by_vertex = np.empty(len(self.heads), np.int32)
        self.index = Index(
            n, len(self.heads), len(departures), self.longest_trip == 0,
            words_at(departures), words_at(arrivals),
            ints_at(self.slot_starts), ints_at(self.slots), ints_at(self.heads),
            ints_at(self.arc_starts), ints_at(self.tails),
            ints_at(self.vertex_starts), ints_at(self.by_vertex), ints_at(self.slots_by_vertex),
        )
        list_by_vertex(self, by_arrival, watch)


cdef list_by_vertex(Events events, by_arrival, Watch watch):
    cdef const Index *index = &events.index
    cdef int32_t *start = ints_at(events.vertex_starts)
    cdef int32_t *listed = ints_at(events.by_vertex)
    cdef int32_t *slot_at = ints_at(events.slots_by_vertex)
    cdef int32_t event, step, slot, place
    for event in range(index.events):
        start[index.head[event] + 1] += 1
    np.cumsum(events.vertex_starts, out=events.vertex_starts)
    cursors = events.vertex_starts.copy()
    cdef int32_t *cursor = ints_at(cursors)
    cdef const int64_t *order = longs_at(by_arrival)
    for step in range(index.slots):
        slot = order[step]
        for event in range(index.slot_start[slot], index.slot_start[slot + 1]):
            place = cursor[index.head[event]]
            listed[place], slot_at[place] = event, slot
            cursor[index.head[event]] += 1
            if event & POLL == 0:
                watch.check()


cdef class Grouping:
    """Sorts each slot's arcs by head, by counting."""

    cdef object arrays, slot_starts, heads, arc_starts, tails
    cdef const int32_t *edge_tail
    cdef const int32_t *edge_head
    cdef const int64_t *edge_start
    cdef int32_t *head
    cdef int32_t *arc_start
    cdef int32_t *tail
    cdef int32_t *cursor  # for each vertex: a count, then a place in `tail`; 0 between slots
    cdef int32_t *seen_in  # for each vertex: 1 + the last event of which it was a tail
    cdef int32_t n, events, arcs
    cdef int64_t most_events
    cdef bint directed
    cdef Watch watch

    def __init__(self, int32_t n, tails, heads, edge_starts, bint directed, most_events, watch):
        arcs = len(tails) * (1 if directed else 2)
        events = min(arcs, most_events + n)  # a slot is counted before it is refused
        self.most_events, self.watch = most_events, watch
        self.arrays = tails, heads, edge_starts, np.zeros(n, np.int32), np.zeros(n, np.int32)
        self.edge_tail, self.edge_head = ints_at(tails), ints_at(heads)
        self.edge_start = longs_at(edge_starts)
        self.cursor, self.seen_in = ints_at(self.arrays[3]), ints_at(self.arrays[4])
        self.n, self.directed = n, directed
        # Sized for the worst case; pages that stay untouched take no memory.
        self.slot_starts = np.zeros(len(edge_starts), np.int32)
        self.heads = np.empty(events, np.int32)
        self.arc_starts = np.zeros(events + 1, np.int32)
        self.tails = np.zeros(arcs + ARC_PADDING, np.int32)
        self.head, self.tail = ints_at(self.heads), ints_at(self.tails)
        self.arc_start = ints_at(self.arc_starts)

    def run(self):
        cdef int32_t *slot_start = ints_at(self.slot_starts)
        cdef int32_t slot
        for slot in range(len(self.slot_starts) - 1):
            self.count(self.edge_start[slot], self.edge_start[slot + 1], slot_start[slot])
            if self.events > self.most_events:
                raise MemoryError
            self.place(self.edge_start[slot], self.edge_start[slot + 1], slot_start[slot])
            self.drop_repeats(slot_start[slot])
            slot_start[slot + 1] = self.events
        heads, arc_starts = self.heads[:self.events], self.arc_starts[:self.events + 1]
        return self.slot_starts, heads, arc_starts, self.tails

    # The loops keep pointers and counts in locals, as each store might change a field of `self`.

    cdef count(self, int64_t first, int64_t last, int32_t first_event):
        cdef const int32_t *edge_head = self.edge_head
        cdef const int32_t *edge_tail = self.edge_tail
        cdef int32_t *cursor = self.cursor
        cdef int32_t *head = self.head
        cdef int64_t edge, far = last - ARC_PADDING if self.n > CACHED_VERTICES else first
        cdef int32_t vertex, one, other, events = self.events
        cdef bint directed = self.directed
        for edge in range(first, last):
            if edge < far:
                prefetch(cursor + edge_head[edge + ARC_PADDING])
                prefetch(cursor + edge_tail[edge + ARC_PADDING])
            one, other = edge_tail[edge], edge_head[edge]
            if one != other:
                events = touch(cursor, head, events, other)
                if not directed:
                    events = touch(cursor, head, events, one)
            if edge & POLL == 0:
                self.watch.check()
        self.events = events
        if self.events - first_event > self.n // 32:  # ascending heads are kinder to the cache
            self.events = first_event
            for vertex in range(self.n):
                if self.cursor[vertex]:
                    self.head[self.events] = vertex
                    self.events += 1

    cdef place(self, int64_t first, int64_t last, int32_t first_event):
        cdef const int32_t *edge_head = self.edge_head
        cdef const int32_t *edge_tail = self.edge_tail
        cdef int32_t *cursor = self.cursor
        cdef int32_t *tail = self.tail
        cdef int64_t edge, far = last - ARC_PADDING if self.n > CACHED_VERTICES else first
        cdef int32_t event, size, one, other, free = self.arcs
        cdef bint directed = self.directed
        for event in range(first_event, self.events):
            size = cursor[self.head[event]]
            cursor[self.head[event]] = free
            free += size
        for edge in range(first, last):
            if edge < far:
                prefetch(cursor + edge_head[edge + ARC_PADDING])
                prefetch(cursor + edge_tail[edge + ARC_PADDING])
            one, other = edge_tail[edge], edge_head[edge]
            if one != other:
                tail[cursor[other]] = one
                cursor[other] += 1
                if not directed:
                    tail[cursor[one]] = other
                    cursor[one] += 1
            if edge & POLL == 0:
                self.watch.check()

    cdef void drop_repeats(self, int32_t first_event) noexcept:
        cdef int32_t *tails = self.tail
        cdef int32_t *seen_in = self.seen_in
        cdef int32_t event, arc, tail, begin, end = self.arcs, arcs = self.arcs
        cdef bint far = self.n > CACHED_VERTICES
        for event in range(first_event, self.events):
            begin, end = end, self.cursor[self.head[event]]
            self.cursor[self.head[event]] = 0
            for arc in range(begin, end):
                if far:
                    prefetch(seen_in + tails[<int64_t>arc + ARC_PADDING])
                tail = tails[arc]
                if seen_in[tail] != event + 1:
                    seen_in[tail] = event + 1
                    tails[arcs] = tail
                    arcs += 1
            self.arc_start[event + 1] = arcs
        self.arcs = arcs


cdef inline int32_t touch(int32_t *cursor, int32_t *head, int32_t events, int32_t vertex) noexcept:
    """Counts an arc into `vertex`, and returns the number of events."""
    if cursor[vertex] == 0:
        head[events] = vertex
        events += 1
    cursor[vertex] += 1
    return events
