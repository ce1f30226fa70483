"""Restless paths by their traces: Cauvi and Viennot, "Parameterized restless temporal path".

Algorithms 1 and 2, with Remark 5 (zero delays), Remarks 3 and 7 (expiry) and Appendix C (routes).
A vertex holds one of 64 bits while it is active, so a trace is a word. Departures are scanned in
order of time. An arc extends the list of its tail into a batch, which waits at the first departure
that it can serve; that stands in for the search trees of Algorithm 2. A list keeps, for each
trace, the paths that no other beats both in hops and in how long it may still wait.
Invariant: a trace holds all of its path's vertices that are still active, and no others can be
entered again, so paths with equal traces have the same extensions.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from rrx.native.common.buffers cimport ints_at, lowest_one, words_at
from rrx.native.deterministic.expansion cimport Best, Expansion, record, view
from rrx.native.common.meter cimport Meter

import numpy as np

cdef enum:
    BITS = 64
    NONE = -1


cdef struct Prefix:
    uint64_t trace
    int32_t hops, link


cdef struct Entry:
    Prefix prefix
    int32_t end, chain  # serves the departures before `end`; the next in its bucket


cdef struct List:
    Entry *entries
    int32_t *buckets
    int64_t count, size, capacity, cleaned_at
    int shift


cdef struct Batch:  # followed in memory by its prefixes, which lack the arc's link
    Batch *next
    int64_t made_at, count, arc


cdef struct Link:
    int32_t arc, parent


cdef inline Prefix *prefixes_of(Batch *batch) noexcept:
    return <Prefix *>(batch + 1)


cdef inline Entry *insert(
    List *own, uint64_t trace, int32_t hops, int32_t end, int32_t node, bint exact
) noexcept:
    """The new entry, or NULL if the list has one as good."""
    cdef int32_t *bucket = own.buckets + (trace * 0x9E3779B97F4A7C15ULL >> own.shift)
    cdef int32_t place = bucket[0]
    cdef Entry *entry
    cdef Entry *vacant = NULL
    while place != NONE:
        entry = own.entries + place
        if entry.prefix.trace == trace and (not exact or entry.prefix.hops == hops):
            if entry.prefix.hops <= hops and entry.end >= end:
                return NULL
            if entry.prefix.hops >= hops and entry.end <= end:
                entry.end = 0
        if entry.end <= node:
            vacant = entry
        place = entry.chain
    if vacant == NULL:
        vacant = own.entries + own.count
        vacant.chain, bucket[0] = bucket[0], own.count
        own.count += 1
    vacant.prefix.trace, vacant.prefix.hops, vacant.end = trace, hops, end
    return vacant


@cython.final
cdef class Scan:
    cdef Expansion graph
    cdef Meter meter
    cdef List lists[BITS]
    cdef int64_t released_at[BITS]  # in a clock that ticks whenever a vertex gives up its bit
    cdef int64_t clock, leaving_size, link_count, link_size, collect_at
    cdef uint64_t taken
    cdef Batch **waiting  # at each departure
    cdef Prefix *leaving  # the paths that go on from the current departure
    cdef Link *links
    cdef int32_t *bit_of
    cdef int32_t *fewest
    cdef Best best
    cdef int32_t best_link
    cdef object arrays

    def __init__(self, expansion, fewest, Meter meter not None):
        view(expansion, &self.graph)
        bits = np.full(self.graph.n, NONE, np.int32)
        waiting = np.zeros(self.graph.node_count, np.uint64)
        self.arrays = expansion, fewest, bits, waiting
        self.fewest, self.bit_of = ints_at(fewest), ints_at(bits)
        self.waiting = <Batch **>words_at(waiting)
        self.meter, self.best_link = meter, NONE

    cdef close(self):
        cdef Batch *batch
        cdef int32_t bit, node
        for bit in range(BITS):
            free(self.lists[bit].entries)
            free(self.lists[bit].buckets)
        for node in range(self.graph.node_count):
            while self.waiting[node] != NULL:
                batch, self.waiting[node] = self.waiting[node], self.waiting[node].next
                free(batch)
        free(self.leaving)
        free(self.links)

    cdef run(self, const int32_t[::1] by_time, const int32_t[::1] by_last, const int64_t[::1] last):
        cdef int64_t now, begin = 0, end, place, gone = 0
        cdef bint again
        while begin < by_time.shape[0]:
            now, end = self.time_of(by_time[begin]), begin
            if self.best.hops and now > self.graph.arrival[self.best.arc]:
                break
            while gone < by_last.shape[0] and last[by_last[gone]] < now:
                self.retire(by_last[gone])
                gone += 1
            while end < by_time.shape[0] and self.time_of(by_time[end]) == now:
                self.depart(by_time[end], True)
                end += 1
            again = True
            while again:  # arcs with no delay
                again = False
                for place in range(begin, end):
                    if self.waiting[by_time[place]] != NULL:
                        self.depart(by_time[place], False)
                        again = True
            begin = end

    cdef inline int64_t time_of(self, int32_t node) noexcept:
        return self.graph.time[self.graph.node_start[node]]

    cdef int bit(self, int32_t vertex) except -1:
        if self.bit_of[vertex] == NONE:
            if not ~self.taken:
                raise ValueError(f"more than {BITS} vertices are active at once")
            self.bit_of[vertex] = lowest_one(~self.taken)
            self.taken |= 1ULL << self.bit_of[vertex]
        return self.bit_of[vertex]

    cdef void retire(self, int32_t vertex) noexcept:
        cdef int32_t bit = self.bit_of[vertex]
        if bit != NONE:
            self.clock += 1
            self.released_at[bit] = self.clock
            self.taken &= ~(1ULL << bit)
            self.lists[bit].count = self.lists[bit].size = 0

    cdef uint64_t still_active(self, int64_t since) noexcept:
        """The bits that have not changed hands."""
        cdef uint64_t kept = self.taken, rest = self.taken
        while rest and since < self.clock:
            if self.released_at[lowest_one(rest)] > since:
                kept ^= 1ULL << lowest_one(rest)
            rest &= rest - 1
        return kept

    cdef int clean_up(self, List *own, int32_t node, int64_t room) except -1:
        """Cuts the traces down to the active vertices, merges equal ones, and makes room."""
        cdef uint64_t active = self.still_active(own.cleaned_at)
        cdef int64_t place, alive = 0, size = 4
        cdef Entry old
        cdef Entry *entry
        for place in range(own.count):
            own.entries[alive] = own.entries[place]
            alive += own.entries[place].end > node
        own.shift = 62
        while 2 * size < 3 * (alive + room):
            size, own.shift = 2 * size, own.shift - 1
        if size > INT32_MAX:
            raise self.meter.too_big
        if size > own.capacity:
            own.entries = <Entry *>self.meter.resize(
                own.entries, own.capacity * sizeof(Entry), size * sizeof(Entry)
            )
            own.buckets = <int32_t *>self.meter.resize(own.buckets, own.capacity * 4, size * 4)
            own.capacity = size
        memset(own.buckets, NONE, size * 4)
        own.count, own.size, own.cleaned_at = 0, size, self.clock
        for place in range(alive):
            old = own.entries[place]
            entry = insert(
                own, old.prefix.trace & active, old.prefix.hops, old.end, node, self.graph.exact
            )
            if entry != NULL:
                entry.prefix.link = old.prefix.link
        return self.meter.spend(alive)

    cdef int depart(self, int32_t node, bint first) except -1:
        """Extends the vertex's paths by the node's arcs; after the first time, only new paths."""
        cdef int32_t arc, vertex = self.graph.tail[self.graph.node_start[node]]
        cdef int bit = self.bit(vertex)
        cdef List *own = &self.lists[bit]
        cdef int64_t place, count = 0
        cdef Entry *entry
        if self.link_count > self.collect_at:
            self.collect_links()
        if own.cleaned_at < self.clock or own.count == own.size:
            self.clean_up(own, node, 1)
        if first and self.graph.may_start[vertex]:
            entry = insert(own, 1ULL << bit, 0, node + 1, node, self.graph.exact)
            if entry != NULL:
                entry.prefix.link = NONE
        while self.waiting[node] != NULL:
            count = self.absorb(own, node, 0 if first else count)
        if first:
            self.reserve_leaving(own.count)
            count = 0
            for place in range(own.count):
                self.leaving[count] = own.entries[place].prefix
                count += own.entries[place].end > node
            if 4 * count < own.count:
                self.clean_up(own, node, 1)
        for arc in range(self.graph.node_start[node], self.graph.node_start[node + 1]):
            self.extend(arc, count)
        return 0

    cdef int reserve_leaving(self, int64_t size) except -1:
        if size > self.leaving_size:
            self.leaving = <Prefix *>self.meter.resize(
                self.leaving, self.leaving_size * sizeof(Prefix), 2 * size * sizeof(Prefix)
            )
            self.leaving_size = 2 * size
        return 0

    cdef int64_t absorb(self, List *own, int32_t node, int64_t count) except -1:
        """Merges the next batch, and appends what is new to the `count` leaving paths."""
        cdef Batch *batch = self.waiting[node]
        cdef Prefix *arriving = prefixes_of(batch)
        cdef uint64_t active = self.still_active(batch.made_at)
        cdef int32_t end = self.graph.end[batch.arc]
        cdef int64_t place, size = batch.count
        cdef bint exact = self.graph.exact, linked = self.graph.wants_route
        cdef Entry *entry
        if own.count + size > own.size:
            self.clean_up(own, node, size)
        self.reserve_leaving(count + size)
        if linked:
            self.reserve_links(self.link_count + size)
        for place in range(size):
            entry = insert(
                own, arriving[place].trace & active, arriving[place].hops, end, node, exact
            )
            if entry == NULL:
                continue
            entry.prefix.link = NONE
            if linked:
                entry.prefix.link = self.link_count
                self.links[self.link_count] = Link(batch.arc, arriving[place].link)
                self.link_count += 1
            self.leaving[count] = entry.prefix
            count += 1
        self.waiting[node] = batch.next
        self.meter.release(batch, sizeof(Batch) + size * sizeof(Prefix))
        self.meter.spend(size)
        return count

    cdef int extend(self, int32_t arc, int64_t count) except -1:
        if not count:
            return self.meter.spend(1)
        cdef uint64_t head = 1ULL << self.bit(self.graph.head[arc])
        cdef int32_t most = self.graph.max_hops, least = most + 1, link = NONE
        cdef int32_t wanted = most if self.graph.exact else 0
        cdef int64_t place, kept = 0, size = sizeof(Batch) + count * sizeof(Prefix)
        cdef Batch *batch = <Batch *>self.meter.resize(NULL, 0, size)
        cdef Prefix *extended = prefixes_of(batch)
        cdef Prefix prefix
        cdef bint simple
        for place in range(count):
            prefix = self.leaving[place]
            simple, prefix.hops = prefix.trace & head == 0, prefix.hops + 1
            if simple & (prefix.hops < least) & (prefix.hops >= wanted):
                least, link = prefix.hops, prefix.link
            prefix.trace |= head
            extended[kept] = prefix
            kept += simple & (prefix.hops < most)
        if least <= most and record(&self.graph, self.fewest, &self.best, arc, least):
            self.best_link = link
        if kept and self.graph.begin[arc] < self.graph.end[arc]:
            batch = <Batch *>self.meter.resize(batch, size, sizeof(Batch) + kept * sizeof(Prefix))
            batch[0] = Batch(self.waiting[self.graph.begin[arc]], self.clock, kept, arc)
            self.waiting[self.graph.begin[arc]] = batch
        else:
            self.meter.release(batch, size)
        return self.meter.spend(count)

    cdef int reserve_links(self, int64_t size) except -1:
        if size > INT32_MAX:
            raise self.meter.too_big
        if size > self.link_size:
            self.links = <Link *>self.meter.resize(
                self.links, self.link_size * sizeof(Link), 2 * size * sizeof(Link)
            )
            self.link_size = 2 * size
        return 0

    cdef int collect_links(self) except -1:
        """Drops the links of paths that are gone: all of them would take m 2^w words."""
        cdef int32_t *moved = <int32_t *>self.meter.resize(NULL, 0, 4 * (self.link_count + 1)) + 1
        cdef int64_t link, kept = 0
        memset(moved, 0, 4 * self.link_count)
        self.visit_roots(moved, True)
        for link in range(self.link_count - 1, -1, -1):
            if moved[link]:
                moved[self.links[link].parent] = 1
        moved[NONE] = NONE
        for link in range(self.link_count):
            if moved[link]:
                self.links[kept] = Link(self.links[link].arc, moved[self.links[link].parent])
                moved[link] = kept
                kept += 1
        self.visit_roots(moved, False)
        self.meter.release(moved - 1, 4 * (self.link_count + 1))
        self.link_count, self.collect_at = kept, 4 * (kept + self.graph.node_count)
        return 0

    cdef void visit_roots(self, int32_t *moved, bint marking) noexcept:
        cdef Batch *batch
        cdef int64_t bit, node, place
        visit(&self.best_link, moved, marking)
        for bit in range(BITS):
            for place in range(self.lists[bit].count):
                visit(&self.lists[bit].entries[place].prefix.link, moved, marking)
        for node in range(self.graph.node_count):
            batch = self.waiting[node]
            while batch != NULL:
                for place in range(batch.count):
                    visit(&prefixes_of(batch)[place].link, moved, marking)
                batch = batch.next

    cdef list route(self):
        cdef int32_t link = self.best_link
        arcs = [self.best.arc] if self.best.hops else []
        while link != NONE:
            arcs.append(self.links[link].arc)
            link = self.links[link].parent
        return arcs[::-1]


cdef inline void visit(int32_t *link, int32_t *moved, bint marking) noexcept:
    if marking:
        moved[link[0]] = 1
    else:
        link[0] = moved[link[0]]


def scan(expansion, by_time, by_last, last, Meter meter not None):
    """`by_time` orders the nodes, and `by_last` the vertices by their `last` active time."""
    fewest = np.zeros(len(expansion.nodes), np.int32)
    cdef Scan state = Scan(expansion, fewest, meter)
    try:
        state.run(by_time, by_last, last)
        return fewest, state.route()
    finally:
        state.close()
