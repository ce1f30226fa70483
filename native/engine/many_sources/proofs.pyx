"""Decides which of the vertices that a source's walks reach are reached by a path.

A depth-first search goes back from the vertex, along shortest walks first. A failure returns its
*conflicts*: those vertices of the path so far that were in the way, and whether the hops ran out.
They are stored at the event as a *nogood*, which holds for all targets of this source: each path to
the event touches one of these vertices, or has more than so many hops. A nogood without vertices
lowers the event's mark instead.

Hard targets mostly lie behind one early bottleneck, which a search from the far side finds late.
So the events are then *pruned* in order of time: each is searched for, unless a known path leads
on to it. Behind a bottleneck that no path passes, each fails at once. All this has a budget, and
leaves the rest open.

Invariant: no path to an event has fewer hops than its mark says, and a mark is 0 only if no path
within the limit ends there. A vertex is proved only by a path, and refuted only by a full search.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memchr, memset

from rrx.native.common.buffers cimport bytes_at, count_ones, ints_at, lowest_one, words_at
from rrx.native.common.thresholds cimport threshold
from rrx.native.common.watch cimport Watch
from rrx.native.engine.events cimport Index
from rrx.native.engine.many_sources.arc_windows cimport ArcWindows
from rrx.native.engine.many_sources.batch_walks cimport NO_HOPS, BatchWalks, best_mark
from rrx.native.engine.many_sources.dominators cimport MOST_DEPTH, Dominators
from rrx.native.engine.rules cimport Span

import numpy as np

cdef enum:  # a conflict set is one word: bit d for the path's d-th vertex from its end
    SHORT = 0  # and this bit if the hops ran out
    DEEP = 63  # and this one if the search could go no deeper, which proves nothing
    NEARBY = 4
    ANY_HOPS = 0x7FFFFFFF
    PATHS_TRIED = 4  # of each window, in pruning
    MOST_NOGOODS_READ = 32  # at one event, newest first
    MARKS_PER_STEP = 16
    FIRST_STEPS = 1 << 8  # for one target; they grow fourfold
    STEPS_PER_POLL = 1 << 16

cdef int64_t ENDLESS = 2**62

cdef enum Verdict:
    FAILED, FOUND, GAVE_UP

cdef enum State:
    UNREACHED, OPEN, PROVED


cdef struct Nogood:  # followed by its vertices
    int32_t place, older, hops, size


@cython.final
cdef class Prover:
    """Searches for the paths of one source after another, on the marks of their batch."""

    cdef Index index
    cdef ArcWindows arcs
    cdef BatchWalks walks
    cdef Dominators dominators
    cdef Watch watch, own_watch
    cdef bint is_hard  # the first round is over
    cdef bint has_deep  # a target is open only as its paths are too long for the search
    cdef object arrays, targets, loads
    cdef int32_t source, max_hops, depth_limit
    cdef uint8_t *mark  # of each place, then the best of each vertex
    cdef uint8_t *state  # of each vertex
    cdef uint8_t *depth  # of each vertex on the path, from 1 at its end; 0: not on it
    cdef int32_t *load
    cdef int32_t *target
    cdef int32_t path[MOST_DEPTH + 1]
    cdef int32_t *newest  # of each place: where its last nogood is in `store`; 0: none
    cdef int32_t *store
    cdef uint64_t *sketch  # of each place: a bit for each vertex, modulo 64, of a path to it
    cdef uint64_t last_sketch
    cdef int32_t written, capacity
    cdef int64_t steps, last_step, next_poll
    cdef bint expired

    def __init__(self, BatchWalks walks, int32_t max_hops, int32_t capacity):
        """Allocates `capacity` words of 4 bytes for nogoods."""
        self.walks, self.arcs, self.index = walks, walks.arcs, walks.index
        self.max_hops, self.capacity, self.written = max_hops, capacity, 1
        self.depth_limit = threshold(MOST_DEPTH, 4)
        n = self.index.n
        self.targets, self.loads = np.empty(n, np.int32), np.zeros(n, np.int32)
        states, depths = np.zeros(n, np.uint8), np.zeros(n, np.uint8)
        newest, store = np.zeros(self.index.events, np.int32), np.empty(capacity, np.int32)
        sketches = np.empty(self.index.events, np.uint64)
        self.arrays, self.sketch = (states, depths, newest, store, sketches), words_at(sketches)
        self.target, self.load = ints_at(self.targets), ints_at(self.loads)
        self.state, self.depth = bytes_at(states), bytes_at(depths)
        self.newest, self.store = ints_at(newest), ints_at(store)

    def settle(
        self, int32_t lane, const int32_t[::1] among, int64_t budget, int64_t pruning,
        Watch own_watch, Dominators dominators,
    ):
        """The vertices that are proved or left open, and their loads, which are 0 if open.

        No vertex but those of `among`, if given, can be reached. The hard ones get `budget` steps,
        then `pruning` steps, within the time of `own_watch`. Any `dominators` get all paths.
        """
        self.source, self.watch = self.walks.sources[0][lane], self.walks.watch
        self.mark, self.own_watch, self.dominators = self.walks.column(lane), own_watch, dominators
        cdef const uint8_t *best = self.mark + self.index.events
        cdef bint is_given = among is not None
        cdef int32_t at, vertex, count = 0, kept = 0
        with nogil:
            for at in range(among.shape[0] if is_given else self.index.n):
                vertex = among[at] if is_given else at
                if best[vertex]:
                    self.target[count], self.state[vertex], self.load[vertex] = vertex, OPEN, 0
                    count += 1
            self.decide_all(count, budget, pruning)
            self.forget_nogoods()
            for at in range(count):
                vertex = self.target[at]
                if self.state[vertex] != UNREACHED:
                    self.target[kept], self.state[vertex] = vertex, UNREACHED
                    kept += 1
        return self.targets[:kept].copy(), self.loads[self.targets[:kept]]

    cdef void decide_all(self, int32_t count, int64_t budget, int64_t pruning) noexcept nogil:
        """Decides the targets in rounds of growing effort, so that none holds up the others."""
        cdef int64_t first = threshold(FIRST_STEPS, 4), effort = first
        self.steps, self.next_poll, self.expired, self.is_hard = 0, 0, False, False
        self.has_deep = False
        cdef bint is_open = self.decide_each(count, effort, ENDLESS)
        cdef int64_t end = self.steps + budget
        self.is_hard = True
        while is_open and self.steps < end and not self.expired:
            effort *= 4
            is_open = self.decide_each(count, effort, end)
        end, effort, is_open = self.steps + pruning, first, is_open or self.has_deep
        while is_open and self.steps < end and not self.expired:
            effort *= 4
            self.prune(count, effort, end)
            is_open = self.decide_each(count, 4 * effort, end + budget)

    cdef bint decide_each(self, int32_t count, int64_t effort, int64_t end) noexcept nogil:
        """Whether more effort could decide more."""
        cdef int32_t at
        cdef bint is_open = False
        for at in range(count):
            if self.state[self.target[at]] == OPEN:
                if self.expired or self.steps >= end:
                    return True
                self.last_step = self.steps + effort
                is_open |= self.decide(self.target[at]) == GAVE_UP
                self.has_deep |= self.state[self.target[at]] == OPEN and not is_open
        return is_open

    cdef void prune(self, int32_t count, int64_t effort, int64_t end) noexcept nogil:
        cdef const Index *index = &self.index
        cdef int32_t at, event, place, last = 0
        cdef uint64_t conflicts = 0
        for at in range(count):
            if self.state[self.target[at]] == OPEN:
                last = max(last, index.by_vertex[index.vertex_start[self.target[at] + 1] - 1])
        memset(self.sketch, 0, index.events * sizeof(uint64_t))
        for event in range(last + 1):
            place = self.arcs.place[event]
            if self.mark[place] and not self.extends(event, place):
                if self.expired or self.steps >= end:
                    return
                self.last_step = self.steps + effort
                if self.visit(index.head[event], place, 1, &conflicts) == FOUND:
                    self.sketch[place] = self.last_sketch

    cdef bint extends(self, int32_t event, int32_t place) noexcept nogil:
        """Whether a sketch suggests a path to the event. That only saves a search."""
        cdef uint64_t sketch, own = <uint64_t>1 << (self.index.head[event] & 63)
        cdef int32_t arc, before, hops, fewest = min(self.max_hops, 64)
        cdef Span window
        for arc in range(self.index.arc_start[event], self.index.arc_start[event + 1]):
            window = self.arcs.window[arc]
            for before in range(max(window.begin, window.end - PATHS_TRIED), window.end):
                sketch = self.sketch[before]
                if sketch and not sketch & own and (hops := count_ones(sketch)) < fewest:
                    self.sketch[place], fewest = sketch | own, hops
        return self.sketch[place] != 0

    cdef Verdict decide(self, int32_t vertex) noexcept nogil:
        cdef const int32_t *start = self.index.vertex_start
        cdef Span events = Span(start[vertex], start[vertex + 1])
        cdef uint64_t conflicts = 0
        cdef Verdict verdict = self.try_best(
            vertex, events, self.mark[<int64_t>self.index.events + vertex], 1, &conflicts
        )
        if verdict == FAILED:
            verdict = self.try_all(vertex, events, 1, &conflicts)
        if verdict == FAILED and not conflicts >> DEEP:
            self.state[vertex] = UNREACHED
        return verdict

    cdef Verdict try_best(
        self, int32_t vertex, Span window, int32_t mark, int32_t depth, uint64_t *conflicts
    ) noexcept nogil:
        """Tries the events of the window that have just this mark."""
        cdef const uint8_t *found
        cdef Verdict verdict = FAILED
        self.steps += (window.end - window.begin) // (4 * MARKS_PER_STEP)
        while verdict == FAILED and window.begin < window.end:
            found = <uint8_t *>memchr(self.mark + window.begin, mark, window.end - window.begin)
            if found == NULL:
                break
            window.begin = found - self.mark + 1
            verdict = self.visit(vertex, window.begin - 1, depth, conflicts)
        return verdict

    cdef Verdict try_all(
        self, int32_t vertex, Span window, int32_t depth, uint64_t *conflicts
    ) noexcept nogil:
        cdef int32_t place, needed = max(NO_HOPS - self.hops_left(depth), 1)
        cdef uint8_t best = best_mark(self.mark + window.begin, window.end - window.begin)
        cdef Verdict verdict
        self.steps += 1 + (window.end - window.begin) // MARKS_PER_STEP
        if best < needed:
            conflicts[0] |= <uint64_t>(best != 0) << SHORT
        elif self.depth[vertex]:
            conflicts[0] |= <uint64_t>1 << self.depth[vertex]
        else:
            for place in range(window.begin, window.end):
                if self.mark[place]:
                    verdict = self.visit(vertex, place, depth, conflicts)
                    if verdict != FAILED:
                        return verdict
        return FAILED

    cdef inline int32_t hops_left(self, int32_t depth) noexcept nogil:
        return self.max_hops - depth + 1

    cdef Verdict visit(
        self, int32_t vertex, int32_t place, int32_t depth, uint64_t *conflicts
    ) noexcept nogil:
        """Looks for a path to the event at `place` that avoids the path so far."""
        self.steps += 1
        if NO_HOPS - self.mark[place] > self.hops_left(depth):
            conflicts[0] |= 1 << SHORT
            return FAILED
        if self.is_blocked(place, depth, conflicts):
            return FAILED
        # A path that is too long to find may still be ruled out close by.
        if depth > NEARBY and depth + NO_HOPS - self.mark[place] - 1 > self.depth_limit:
            conflicts[0] |= <uint64_t>1 << DEEP
            return FAILED
        if self.steps >= self.next_poll:
            self.next_poll = self.steps + STEPS_PER_POLL
            self.expired = self.own_watch.expired() if self.is_hard else self.watch.expired()
        if self.steps > self.last_step or self.expired:
            return GAVE_UP
        cdef uint64_t own = 0
        self.path[depth], self.depth[vertex] = vertex, depth
        cdef Verdict verdict = self.go_back(place, depth, &own)
        self.depth[vertex] = 0
        if verdict == FAILED:
            own &= ~(<uint64_t>1 << depth)
            if not own >> DEEP:
                self.add_nogood(place, depth, own)
            conflicts[0] |= own
        return verdict

    cdef Verdict go_back(self, int32_t place, int32_t depth, uint64_t *conflicts) noexcept nogil:
        cdef const int32_t *tail = self.index.tail
        cdef const Span *window = self.arcs.window
        cdef int32_t arc, event = self.index.by_vertex[place], closer = self.mark[place] + 1
        cdef int32_t first = self.index.arc_start[event], last = self.index.arc_start[event + 1]
        cdef Verdict verdict = FAILED
        self.steps += last - first
        for arc in range(first, last):
            if tail[arc] == self.source and self.arcs.may_begin[arc]:
                self.prove(depth)
                return FOUND
        for arc in range(first, last):
            if verdict == FAILED and closer < NO_HOPS and not self.depth[tail[arc]]:
                verdict = self.try_best(tail[arc], window[arc], closer, depth + 1, conflicts)
        for arc in range(first, last):
            if verdict == FAILED:
                verdict = self.try_all(tail[arc], window[arc], depth + 1, conflicts)
        return verdict

    cdef void prove(self, int32_t length) noexcept nogil:
        """Records the path that was found, and each of its prefixes."""
        cdef int32_t depth, vertex, served = 0
        if self.dominators is not None:
            self.dominators.add_path(self.path, length, self.depth)
        self.last_sketch = 0
        for depth in range(1, length + 1):
            vertex = self.path[depth]
            if self.state[vertex] == OPEN:
                self.state[vertex] = PROVED
                served += 1
            self.load[vertex] += served
            self.last_sketch |= <uint64_t>1 << (vertex & 63)

    cdef bint is_blocked(self, int32_t place, int32_t depth, uint64_t *conflicts) noexcept nogil:
        """Whether a nogood rules the event out."""
        cdef int32_t at = self.newest[place], read = 0, member
        cdef const Nogood *nogood
        cdef const int32_t *vertices
        cdef uint64_t touched
        while at and read < MOST_NOGOODS_READ:
            nogood = <Nogood *>(self.store + at)
            at, read, vertices = nogood.older, read + 1, <int32_t *>(nogood + 1)
            self.steps += 1
            if nogood.hops < self.hops_left(depth):
                continue
            touched = (nogood.hops != ANY_HOPS) << SHORT
            for member in range(nogood.size):
                if not self.depth[vertices[member]]:
                    break
                touched |= <uint64_t>1 << self.depth[vertices[member]]
            else:
                conflicts[0] |= touched
                return True
        return False

    cdef void add_nogood(self, int32_t place, int32_t depth, uint64_t conflicts) noexcept nogil:
        cdef int32_t hops = self.hops_left(depth) if conflicts >> SHORT & 1 else ANY_HOPS
        conflicts &= ~(<uint64_t>1 << SHORT)
        if not conflicts:
            self.mark[place] = 0 if hops >= self.max_hops else max(NO_HOPS - hops - 1, 1)
            return
        cdef int32_t size = count_ones(conflicts), member, at = self.written
        if at + size + <int32_t>(sizeof(Nogood) // 4) > self.capacity:
            return
        cdef Nogood *nogood = <Nogood *>(self.store + at)
        nogood[0] = Nogood(place, self.newest[place], hops, size)
        for member in range(size):
            (<int32_t *>(nogood + 1))[member] = self.path[lowest_one(conflicts)]
            conflicts &= conflicts - 1
        self.newest[place], self.written = at, at + size + sizeof(Nogood) // 4

    cdef void forget_nogoods(self) noexcept nogil:
        cdef int32_t at = 1
        cdef const Nogood *nogood
        while at < self.written:
            nogood = <Nogood *>(self.store + at)
            self.newest[nogood.place] = 0
            at += nogood.size + sizeof(Nogood) // 4
        self.written = 1
