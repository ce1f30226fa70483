"""Exhaustive temporal depth-first search and random temporal walks.

Thejaswi, Gionis and Lauri, "Finding path motifs in large temporal graphs using algebraic
fingerprints", §9.1; Thejaswi, Lauri and Gionis, "Restless reachability problems in temporal
graphs", §5.3.

Each vertex's arcs are in order of time, so the arcs that may follow one are a range, found by
binary search. A thread grows one `Searcher` on an explicit stack. A task is a first arc, or one
walk; ties go to the lowest task, so the answer does not depend on who ran which.
Invariant: a searcher holds a restless path, and `closed` its vertices and the separators.
"""

cimport cython
from cpython.ref cimport PyObject
from cython.parallel cimport prange, threadid
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport calloc, free

from rrx.native.common.mixing cimport draw
from rrx.native.common.thresholds cimport threshold
from rrx.native.common.watch cimport Watch

import numpy as np

cdef enum:
    POLL_STEPS = 16384
    WALKS_PER_TURN = 256
    TURNS_PER_ROUND = 1 << 20
    FREE = -1  # the class of a vertex that takes none

cdef enum Output:
    PATH, REACH, EVENTS

cdef enum Objective:
    ARRIVAL, HOPS, WAITING, ANY

cdef struct Cost:
    int64_t first, second, third, task


cdef inline bint cheaper(Cost a, Cost b) noexcept nogil:
    if a.first != b.first:
        return a.first < b.first
    if a.second != b.second:
        return a.second < b.second
    return a.third < b.third if a.third != b.third else a.task < b.task


cdef inline void insert(
    uint64_t* buckets, int64_t size, uint64_t key, int64_t* used
) noexcept nogil:
    """Into a hash set of non-zero keys whose size is a power of two."""
    cdef uint64_t bucket = draw(0, key) & (size - 1)
    while buckets[bucket] and buckets[bucket] != key:
        bucket = (bucket + 1) & (size - 1)
    used[0] += not buckets[bucket]
    buckets[bucket] = key


cdef inline int64_t first_after(
    const int64_t* times, int64_t low, int64_t high, int64_t origin, int64_t span
) noexcept nogil:
    """The first of the rising `times[low:high]` that is more than `span` after `origin`."""
    cdef int64_t middle
    while low < high:
        middle = (low + high) // 2
        if times[middle] - origin > span:
            high = middle
        else:
            low = middle + 1
    return low


@cython.final
cdef class Searcher:
    """One thread's path under construction, and the best that it has seen."""

    cdef const int64_t[::1] starts, times, arrivals, departures, min_wait, max_wait
    cdef const int64_t[::1] fixed_times, class_starts, slot_times
    cdef const int32_t[::1] heads, classes
    cdef const uint8_t[::1] ends
    cdef const uint8_t[:, ::1] order
    cdef bint strict, exact, prune, has_order, has_times, has_palette, free_ends, draws_times
    cdef int64_t max_hops, target, deadline
    cdef Output output
    cdef Objective objective
    cdef Watch watch

    # By position on the path; `arcs[i]` leads to `vertices[i]`.
    cdef int32_t[::1] vertices, arcs, next_arc, taken, queue
    cdef int64_t[::1] waited
    cdef uint8_t[::1] closed
    cdef int32_t[::1] room, claimant  # by class
    cdef int64_t[::1] claimed_in
    cdef int64_t task, claims, next_poll
    cdef bint stopped

    cdef Cost best
    cdef int32_t[::1] best_arcs
    cdef int64_t best_hops
    cdef int64_t[:, ::1] costs
    cdef uint64_t* events  # hops << 32 | arc
    cdef int64_t bucket_count, event_count, max_buckets
    cdef readonly int64_t steps
    cdef readonly bint overflowed

    def __init__(self, index, query, ends, objective, bint prune, int64_t event_bytes, watch):
        self.starts, self.heads, self.times, self.arrivals, self.departures = index
        self.min_wait, self.max_wait, self.ends = query.min_wait, query.max_wait, ends
        self.strict, self.exact, self.prune, self.watch = query.strict, query.exact, prune, watch
        self.max_hops, self.deadline = query.max_hops, query.deadline
        self.target = -1 if query.target is None else query.target
        self.output = <Output>("path", "reach", "events").index(query.output)
        self.objective = <Objective>("arrival", "hops", "waiting", "any").index(objective)
        self.has_order, self.has_times = query.order is not None, query.times is not None
        self.has_palette = query.palette is not None
        self.order, self.fixed_times = query.order, query.times
        if self.has_palette:
            self.class_starts, self.classes = query.palette.starts, query.palette.classes
            self.free_ends, self.room = query.palette.free_ends, query.palette.capacity.copy()
            self.claimant = np.zeros(len(self.room), np.int32)
            self.claimed_in = np.zeros(len(self.room), np.int64)
        # The padding keeps the threads' stacks on separate cache lines.
        stacks = np.zeros((6, min(query.max_hops, query.n) + 32), np.int32)
        self.vertices, self.arcs, self.next_arc, self.taken, self.queue, self.best_arcs = stacks
        self.waited = np.zeros(stacks.shape[1], np.int64)
        self.closed = np.append(query.blocked, np.zeros(64, np.bool_))
        self.best = Cost(INT64_MAX, INT64_MAX, INT64_MAX, INT64_MAX)
        self.costs = np.full((query.n if self.output == REACH else 0, 3), INT64_MAX, np.int64)
        self.max_buckets = event_bytes // 8

    def __dealloc__(self):
        free(self.events)

    def best_path(self):
        cost = (self.best.first, self.best.second, self.best.third, self.best.task)
        return cost, np.asarray(self.best_arcs)[1 : self.best_hops + 1]

    def best_costs(self):
        return np.asarray(self.costs)

    def event_keys(self):
        if self.events == NULL:
            return np.zeros(0, np.int64)
        buckets = np.asarray(<int64_t[: self.bucket_count]><int64_t*>self.events)
        return buckets[buckets != 0]

    cdef void search(self, int32_t start, int32_t first_arc) noexcept nogil:
        """Every path that begins with this arc."""
        cdef int64_t hops = 1, arc
        if not self.begin(start):
            return
        if self.extend(1, first_arc):
            while hops and not self.must_stop():
                arc = self.next_arc[hops]
                if self.in_window(hops, arc):
                    self.next_arc[hops] += 1
                    hops += self.extend(hops + 1, arc)
                else:
                    self.retract(hops)
                    hops -= 1
        self.retract(0)

    cdef void random_walk(self, int32_t start, uint64_t key) noexcept nogil:
        """One walk, given up as soon as it is no solution's beginning."""
        cdef int64_t hops = 0, low = self.starts[start], high = self.starts[start + 1], middle, stop
        if not self.begin(start):
            return
        while low < high and not self.must_stop():
            if self.draws_times and not self.at_random_time(hops, draw(~key, hops), &low, &high):
                break
            if not self.extend(hops + 1, low + draw(key, hops) % <uint64_t>(high - low)):
                break
            hops += 1
            low = high = self.next_arc[hops]
            stop = self.starts[self.vertices[hops] + 1]
            while high < stop:
                middle = (high + stop) // 2
                if self.in_window(hops, middle):
                    high = middle + 1
                else:
                    stop = middle
        for hops in range(hops, -1, -1):
            self.retract(hops)

    cdef inline bint at_random_time(
        self, int64_t hops, uint64_t word, int64_t* low, int64_t* high
    ) noexcept nogil:
        """Narrows a range of arcs to one timestamp that the walk may take. It may have none."""
        cdef const int64_t* slot_times = &self.slot_times[0]
        cdef int64_t first = 0, stop = self.slot_times.shape[0], arrival, moment
        cdef int32_t vertex = self.vertices[hops]
        if hops:
            arrival = self.arrivals[self.arcs[hops]]
            moment = self.departures[self.arcs[hops]]
            first = first_after(slot_times, first, stop, moment, self.strict - 1)
            first = first_after(slot_times, first, stop, arrival, self.min_wait[vertex] - 1)
            stop = first_after(slot_times, first, stop, arrival, self.max_wait[vertex])
        if first == stop:
            return False
        moment = slot_times[first + word % <uint64_t>(stop - first)]
        low[0] = first_after(&self.times[0], low[0], high[0], moment, -1)
        high[0] = first_after(&self.times[0], low[0], high[0], moment, 0)
        return low[0] < high[0]

    cdef inline bint must_stop(self) noexcept nogil:
        self.steps += 1
        if self.steps >= self.next_poll:
            self.next_poll = self.steps + POLL_STEPS
            self.stopped |= self.watch.expired()
        return self.stopped

    cdef inline bint begin(self, int32_t start) noexcept nogil:
        self.vertices[0] = start
        if self.must_stop() or not self.admit(0):
            return False
        self.closed[start] = True
        return True

    cdef inline bint in_window(self, int64_t hops, int64_t arc) noexcept nogil:
        """Whether an arc that is not too early to leave the path's end is not too late either."""
        cdef int32_t vertex = self.vertices[hops]
        return (
            arc < self.starts[vertex + 1]
            and self.times[arc] - self.arrivals[self.arcs[hops]] <= self.max_wait[vertex]
            and self.times[arc] <= self.deadline
        )

    cdef inline bint extend(self, int64_t hops, int64_t arc) noexcept nogil:
        """Tries the arc as the path's `hops`-th. Returns whether the path goes on from there."""
        cdef int32_t head = self.heads[arc]
        cdef int64_t arrival = self.arrivals[arc], low, high
        if self.closed[head] or arrival > self.deadline:
            return False
        if self.has_times and self.departures[arc] != self.fixed_times[hops - 1]:
            return False
        if hops > 1:
            if self.strict and self.departures[arc] <= self.departures[self.arcs[hops - 1]]:
                return False
            self.waited[hops] = self.waited[hops - 1] + (
                self.times[arc] - self.arrivals[self.arcs[hops - 1]]
            )
        self.vertices[hops], self.arcs[hops] = head, arc
        if self.output == PATH and self.prune and not cheaper(self.cost(hops), self.best):
            return False
        if not self.admit(hops):
            return False
        if self.ends[head] and (hops == self.max_hops or not self.exact):
            self.record(hops)
        if hops == self.max_hops or head == self.target:
            self.retract(hops)
            return False
        self.closed[head] = True
        low, high = self.starts[head], self.starts[head + 1]
        self.next_arc[hops] = first_after(
            &self.times[0], low, high, arrival, self.min_wait[head] - 1
        )
        return True

    cdef inline void retract(self, int64_t position) noexcept nogil:
        self.closed[self.vertices[position]] = False
        if self.prune:
            self.release(position)

    cdef inline bint admit(self, int64_t position) noexcept nogil:
        if self.has_order and not self.order[position, self.vertices[position]]:
            return False
        return not (self.has_palette and self.prune) or self.assign_class(position)

    cdef inline void release(self, int64_t position) noexcept nogil:
        if self.has_palette and self.taken[position] != FREE:
            self.room[self.taken[position]] += 1

    cdef bint assign_class(self, int64_t position) noexcept nogil:
        """Gives the vertex a class, moving earlier ones along an augmenting path if need be."""
        cdef int64_t done = 0, queued = 1, entry, other, mover
        cdef int32_t option, vertex
        self.taken[position] = FREE
        if self.free_ends and (position == 0 or position == self.max_hops):
            return True
        self.claims += 1
        self.queue[0] = position
        while done < queued:
            mover = self.queue[done]
            vertex = self.vertices[mover]
            done += 1
            for entry in range(self.class_starts[vertex], self.class_starts[vertex + 1]):
                option = self.classes[entry]
                if self.claimed_in[option] == self.claims:
                    continue
                self.claimed_in[option], self.claimant[option] = self.claims, mover
                if self.room[option]:
                    self.room[option] -= 1
                    while option != FREE:
                        mover = self.claimant[option]
                        option, self.taken[mover] = self.taken[mover], option
                    return True
                self.next_poll -= position
                for other in range(position):
                    if self.taken[other] == option:
                        self.queue[queued] = other
                        queued += 1
        return False

    cdef inline bint colors_match(self, int64_t hops) noexcept nogil:
        cdef int64_t assigned = 0, position
        while assigned <= hops and self.assign_class(assigned):
            assigned += 1
        for position in range(assigned):
            self.release(position)
        return assigned > hops

    cdef inline Cost cost(self, int64_t hops) noexcept nogil:
        """Of the path so far: no solution that begins with it costs less."""
        cdef int64_t arrival = self.arrivals[self.arcs[hops]]
        cdef int64_t length = self.max_hops if self.exact else hops
        if self.objective == ARRIVAL:
            return Cost(arrival, length, 0, self.task)
        if self.objective == HOPS:
            return Cost(length, arrival, 0, self.task)
        if self.objective == WAITING:
            return Cost(self.waited[hops], arrival, length, self.task)
        return Cost(0, 0, 0, self.task)

    cdef inline void record(self, int64_t hops) noexcept nogil:
        cdef Cost cost = self.cost(hops)
        cdef int64_t* known
        cdef int64_t position
        if self.has_palette and not self.prune and not self.colors_match(hops):
            return
        if self.output == EVENTS:
            if 2 * self.event_count < self.bucket_count or self.grow_events():
                insert(
                    self.events, self.bucket_count, hops << 32 | self.arcs[hops], &self.event_count
                )
        elif self.output == REACH:
            known = &self.costs[self.vertices[hops], 0]
            if cheaper(cost, Cost(known[0], known[1], known[2], 0)):
                known[0], known[1], known[2] = cost.first, cost.second, cost.third
        elif cheaper(cost, self.best):
            self.best, self.best_hops = cost, hops
            self.next_poll -= hops
            for position in range(hops + 1):
                self.best_arcs[position] = self.arcs[position]
            if self.prune and self.objective == ARRIVAL:
                self.deadline = cost.first

    cdef bint grow_events(self) noexcept nogil:
        cdef int64_t size = max(64, 2 * self.bucket_count), bucket, used = 0
        cdef uint64_t* grown = <uint64_t*>calloc(size, 8) if size <= self.max_buckets else NULL
        if grown == NULL:
            self.overflowed = self.stopped = True
            return False
        for bucket in range(self.bucket_count):
            if self.events[bucket]:
                insert(grown, size, self.events[bucket], &used)
        free(self.events)
        self.events, self.bucket_count = grown, size
        return True


cdef void run(
    list searchers, const int32_t[::1] starts, const int32_t[::1] arcs, int64_t walks, uint64_t key
):
    cdef size_t[::1] addresses = np.array([id(searcher) for searcher in searchers], np.uintp)
    cdef int64_t turn, turns = (walks - 1) // WALKS_PER_TURN + 1 if walks else len(arcs)
    cdef int64_t begin = 0, end
    cdef int threads = len(searchers)  # no-cython-lint
    # In rounds, since a parallel loop cannot be left early.
    # No lock: a thread writes only its own searcher, and all that they share is read-only. Each
    # prunes by its own best alone, and the searchers are compared after the loop.
    while begin < turns:
        end = min(turns, begin + threshold(TURNS_PER_ROUND, 16))
        for turn in prange(begin, end, nogil=True, schedule="dynamic", num_threads=threads):
            take_turn(<Searcher><PyObject*>addresses[threadid()], starts, arcs, turn, walks, key)
        (<Searcher>searchers[0]).watch.check()
        begin = end


cdef void take_turn(
    Searcher searcher,
    const int32_t[::1] starts,
    const int32_t[::1] arcs,
    int64_t turn,
    int64_t walks,
    uint64_t key,
) noexcept nogil:
    cdef int64_t walk
    cdef uint64_t own_key
    if searcher.stopped:
        return
    if not walks:
        searcher.task = turn
        searcher.search(starts[turn], arcs[turn])
    for walk in range(turn * WALKS_PER_TURN, min(walks, (turn + 1) * WALKS_PER_TURN)):
        searcher.task, own_key = walk, draw(key, walk)
        searcher.random_walk(starts[own_key % <uint64_t>starts.shape[0]], own_key)


def search(list searchers, tails, first_arcs):
    """Every path that begins with one of the arcs, on a thread for each searcher."""
    run(searchers, tails, first_arcs, 0, 0)


def random_walks(list searchers, starts, int64_t walks, uint64_t key, slot_times):
    """Random walks from random starts, on a thread for each searcher.

    With `slot_times`, the graph's timestamps, each step draws one of those before it draws an arc.
    """
    cdef Searcher searcher
    for searcher in searchers:
        searcher.slot_times, searcher.draws_times = slot_times, slot_times is not None
    if len(starts) and walks:
        run(searchers, starts, starts, walks, key)
