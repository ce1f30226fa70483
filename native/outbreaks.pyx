"""Simulates outbreaks, and counts how often each vertex is infected.

The method is event-driven, after Holme, "Fast and principled simulations of the SIR model on
temporal networks". Infections leave a heap in order of arrival. For each neighbour of the infected
vertex, one geometric random number says how many of the arcs to it fail before one transmits.
Where those arcs differ in probability, they are tried at the highest, and a success is kept with
the ratio of the two.

Invariant: an infection comes later in the heap's order than its cause, so it is final once it
leaves the heap. A draw has its own random numbers, so it is the same on whichever thread it runs.
"""

from cython.parallel cimport prange
from libc.math cimport log
from libc.stdint cimport INT64_MAX, INT64_MIN, int32_t, int64_t, uint64_t

from rrx.native.common.buffers cimport address, ints_at, longs_at
from rrx.native.common.mixing cimport draw
from rrx.native.common.watch cimport Watch

import numpy as np

cdef enum:
    PADDING = 32  # items, so that two threads share no cache line

cdef int64_t NEVER = INT64_MAX
# Added to the hops of an infection that took no time, which a strict path cannot pass on at once.
cdef int64_t INSTANT = 1LL << 32

cdef struct Infection:
    int64_t arrival
    int64_t rank  # breaks ties: the hops, and INSTANT
    int64_t place  # in the heap

cdef struct Outbreak:
    Infection *infections  # the first so far, for each vertex
    int32_t *heap
    int32_t *infected
    int64_t pending, key, counter

BYTES_PER_VERTEX = sizeof(Infection) + 4 + 4 + 8  # on each thread


cdef inline double uniform(Outbreak *outbreak) noexcept nogil:
    """A random number above 0 and up to 1."""
    outbreak.counter += 1
    return <int64_t>((draw(outbreak.key, outbreak.counter) >> 11) + 1) / 9007199254740992.0


cdef inline bint precedes(const Infection *one, const Infection *other) noexcept nogil:
    return one.arrival < other.arrival or (one.arrival == other.arrival and one.rank < other.rank)


cdef inline void put(Outbreak *outbreak, int32_t vertex, int64_t place) noexcept nogil:
    outbreak.heap[place] = vertex
    outbreak.infections[vertex].place = place


cdef inline void offer(
    Outbreak *outbreak, int32_t vertex, int64_t arrival, int64_t rank
) noexcept nogil:
    """Notes a transmission to `vertex`, unless another comes first."""
    cdef Infection *known = outbreak.infections + vertex
    cdef Infection offered = Infection(arrival, rank, known.place)
    if not precedes(&offered, known):
        return
    cdef int64_t place = known.place
    cdef int32_t parent
    if known.arrival == NEVER:
        place = outbreak.pending
        outbreak.pending += 1
    known[0] = offered
    while place:
        parent = outbreak.heap[(place - 1) // 2]
        if not precedes(known, outbreak.infections + parent):
            break
        put(outbreak, parent, place)
        place = (place - 1) // 2
    put(outbreak, vertex, place)


cdef inline int32_t pop(Outbreak *outbreak) noexcept nogil:
    """Takes the vertex of the first pending infection from the heap."""
    cdef Infection *infections = outbreak.infections
    cdef int32_t *heap = outbreak.heap
    cdef int64_t place = 0, child = 1
    outbreak.pending -= 1
    cdef int32_t first = heap[0], last = heap[outbreak.pending]
    while child < outbreak.pending:
        if child + 1 < outbreak.pending:
            child += precedes(infections + heap[child + 1], infections + heap[child])
        if not precedes(infections + heap[child], infections + last):
            break
        put(outbreak, heap[child], place)
        place, child = child, 2 * child + 1
    put(outbreak, last, place)
    return first


cdef class Outbreaks:
    """The outbreaks of one query. A *link* is all arcs from one vertex to another.

    The arcs are sorted by link and then by time, and link `i` begins at `link_starts[i]`. None
    enters a source, and a source may take any that leaves it.
    """

    cdef const int64_t[::1] vertex_starts, link_starts, times, arrivals, min_wait, max_wait
    cdef const int32_t[::1] heads, sources
    cdef const double[::1] all_fail, per_log, kept
    cdef int64_t max_hops
    cdef bint strict

    def __init__(self, arcs, link_starts, probabilities, query):
        self.link_starts = np.append(link_starts, len(arcs.times))
        self.vertex_starts = arcs.tails[link_starts].searchsorted(np.arange(query.n + 1))
        self.heads, self.times, self.arrivals = arcs.heads[link_starts], arcs.times, arcs.arrivals
        self.min_wait = np.ascontiguousarray(query.min_wait)
        self.max_wait = np.ascontiguousarray(query.max_wait)
        self.sources = np.flatnonzero(query.starts()).astype(np.int32)
        self.max_hops, self.strict = query.max_hops, query.strict
        sizes, highest = np.diff(self.link_starts), np.maximum.reduceat(probabilities, link_starts)
        self.kept = probabilities / highest.repeat(sizes)
        with np.errstate(divide="ignore", over="ignore", under="ignore"):
            logs = np.log1p(-highest)
            self.all_fail, self.per_log = np.exp(sizes * logs), 1 / logs

    def count(self, int64_t draws, uint64_t key, int threads, Watch watch):
        """How many draws infect each vertex, and how many were made before the time was up."""
        cdef int64_t n = len(self.min_wait), room = n + PADDING, thread
        buffers = (
            np.empty(threads * room * sizeof(Infection), np.uint8),
            np.empty(2 * threads * room, np.int32),
            np.zeros((threads, room), np.int64),
            np.zeros(threads, np.int64),
        )
        cdef Infection *infections = <Infection *>address(buffers[0], 1)
        cdef int32_t *vertices = ints_at(buffers[1])
        cdef int64_t *counts = longs_at(buffers[2])
        cdef int64_t *made = longs_at(buffers[3])
        # No lock: a thread writes only its own part of each buffer.
        for thread in prange(threads, nogil=True, num_threads=threads, schedule="static"):
            made[thread] = self.simulate(
                infections + thread * room,
                vertices + 2 * thread * room,
                counts + thread * room,
                key, thread, draws, threads, watch,
            )
        return buffers[2][:, :n].sum(axis=0), int(buffers[3].sum())

    cdef int64_t simulate(
        self, Infection *infections, int32_t *vertices, int64_t *counts,
        uint64_t key, int64_t number, int64_t draws, int64_t step, Watch watch,
    ) noexcept nogil:
        """Adds every `step`-th draw from `number` on to `counts`, and returns how many."""
        cdef int64_t n = self.min_wait.shape[0], made = 0, size, at
        cdef Outbreak outbreak = Outbreak(infections, vertices, vertices + n, 0, 0, 0)
        cdef Infection healthy = Infection(NEVER, 0, 0)
        for at in range(n):
            infections[at] = healthy
        # A draw that has begun is finished: to drop it would favour small outbreaks.
        while number < draws and not watch.expired():
            outbreak.key, outbreak.counter, size = draw(key, number), 0, 0
            for at in range(self.sources.shape[0]):
                offer(&outbreak, self.sources[at], INT64_MIN, 0)
            while outbreak.pending:
                outbreak.infected[size] = pop(&outbreak)
                self.spread(&outbreak, outbreak.infected[size])
                size += 1
            for at in range(size):
                counts[outbreak.infected[at]] += 1
                infections[outbreak.infected[at]] = healthy
            number += step
            made += 1
        return made

    cdef inline void spread(self, Outbreak *outbreak, int32_t vertex) noexcept nogil:
        """Offers each neighbour the transmissions from `vertex` that may be its first."""
        cdef Infection own = outbreak.infections[vertex]
        cdef int64_t hops = own.rank % INSTANT, first = INT64_MIN, last = NEVER
        cdef int64_t link, arc, end, latest
        cdef int32_t head
        cdef double chance, failures
        cdef bint instant
        if hops >= self.max_hops:
            return
        if hops:
            first = later(own.arrival, max(self.min_wait[vertex], own.rank // INSTANT))
            last = later(own.arrival, self.max_wait[vertex])
        for link in range(self.vertex_starts[vertex], self.vertex_starts[vertex + 1]):
            head, end = self.heads[link], self.link_starts[link + 1]
            latest = min(last, outbreak.infections[head].arrival)
            if latest < max(first, self.times[self.link_starts[link]]):
                continue
            chance = uniform(outbreak)
            if chance <= self.all_fail[link]:
                continue
            arc = self.first_from(self.link_starts[link], end, first)
            while arc < end and self.times[arc] <= latest:
                failures = log(chance) * self.per_log[link]
                if not failures < end - arc:
                    break
                arc += <int64_t>failures
                if self.times[arc] > latest:
                    break
                if self.kept[arc] == 1 or uniform(outbreak) <= self.kept[arc]:
                    instant = self.arrivals[arc] == self.times[arc]
                    offer(
                        outbreak, head, self.arrivals[arc],
                        hops + 1 + (INSTANT if instant and self.strict else 0),
                    )
                    if instant:
                        break
                    latest = min(latest, self.arrivals[arc])  # a later arc may overtake it
                arc += 1
                chance = uniform(outbreak)

    cdef inline int64_t first_from(self, int64_t arc, int64_t end, int64_t time) noexcept nogil:
        """The first of the arcs from `arc` to `end` that departs at `time` or later."""
        cdef int64_t size = end - arc, half
        while size > 1:
            half = size // 2
            arc += half * (self.times[arc + half - 1] < time)
            size -= half
        return arc + (self.times[arc] < time)


cdef inline int64_t later(int64_t time, int64_t wait) noexcept nogil:
    """Their sum, or NEVER if that would overflow."""
    return NEVER if time > NEVER - wait else time + wait
