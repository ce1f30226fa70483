"""A depth-first search backward through a network, which learns nogoods from its failures.

Where it fails at a node, it keeps its *conflicts*, the used vertices that really blocked it, as a
*nogood*: every path of at most so many hops to this node touches one of these. A later visit that
has used them all fails at once, and a nogood with no vertex raises the node's bound on the hops. A
node's nogood is the union of those of its links, without its own vertex.

Invariant: nogoods name no goal, so all searches of one network share them, and any may be dropped.
With multipliers, a link also fails if its cheapest walk costs more than is left to spend.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memmove, memset

from rrx.native.common.buffers cimport bytes_at, ints_at, words_at
from rrx.native.common.mixing cimport draw
from rrx.native.common.thresholds cimport threshold
from rrx.native.common.watch cimport Watch
from rrx.native.engine.long_paths.costs cimport HOP, Costs, cost_avoiding
from rrx.native.engine.long_paths.network cimport (
    NEVER, Network, Nodes, is_arrival, is_start, low_of, raise_low
)

import numpy as np

cdef enum Verdict:
    OPEN
    FOUND
    REFUTED

cdef enum:
    MOST_WORDS = 16
    STEPS_PER_POLL = 1 << 18
    UNNAMED = 0  # the bit of all vertices that have none of their own; no nogood may hold it
    BLOCKED = 0x7FFFFFFF  # the rank of a link to a used vertex
    RANKED = 64  # options among which the next is chosen
    MOST_NOGOODS = 64  # of one node


cdef struct NogoodList:  # of a node, the last used first; each is its hops, then its vertices
    uint64_t *nogoods
    int32_t count, room


cdef struct Option:
    int32_t rank, node


cdef struct Frame:
    int32_t node, left  # the hops that may come before it
    int32_t holds_for  # the most hops for which the failures so far hold
    int32_t too_costly  # the least cost of a link that was over the budget, or 0
    int64_t next, last  # its options
    int32_t seen, unused  # the vertices that appear up to its moment, and those not used
    int64_t unspent  # the duals of the latter
    uint64_t conflicts[MOST_WORDS]


@cython.final
cdef class Learner:
    cdef Network network
    cdef const Nodes *nodes
    cdef Watch watch
    cdef Costs costs
    cdef object arrays
    cdef NogoodList *lists
    cdef uint64_t *store
    cdef uint8_t *used  # each vertex
    cdef int32_t *bit_of
    cdef int32_t *seen  # each node
    cdef int32_t *trail  # the used vertices, in order
    cdef Frame *frames
    cdef Option *options
    cdef uint64_t taken[MOST_WORDS]  # the used vertices, as bits
    cdef int32_t words, most_words, bits, length, depth
    cdef int64_t room, stored, last_step
    cdef uint64_t key
    cdef readonly int64_t steps

    def __init__(self, Network network not None, int64_t memory):
        """Starts with no nogood. They take at most `memory` bytes."""
        self.network, self.nodes = network, &network.nodes
        self.most_words = min(self.nodes.n // 64 + 1, threshold(MOST_WORDS, 1))
        self.words, self.bits = min(self.most_words, 2), 1
        # A node's lists of all sizes together hold under twice its most nogoods.
        self.room = <int64_t>self.nodes.size * 2 * MOST_NOGOODS * (self.most_words + 1)
        self.room = min(self.room, max(memory, 0) // 8)
        moment_ends = np.searchsorted(network.moments, network.moments, "right") - 1
        # Sized for the worst case; pages that stay untouched take no memory.
        self.arrays = (
            np.zeros(self.nodes.size * sizeof(NogoodList), np.uint8),
            np.zeros(self.nodes.n, np.uint8),
            np.zeros(self.nodes.n, np.int32),
            np.maximum.accumulate(network.vertices)[moment_ends] + np.int32(1),
            np.zeros(self.nodes.n + 1, np.int32),
            np.empty((min(self.nodes.size, 32 * <int64_t>self.nodes.n) + 2) * sizeof(Frame), "u1"),
            np.empty((len(network.links), 2), np.int32),
            np.empty(self.room, np.uint64),
        )
        self.lists, self.used = <NogoodList *>bytes_at(self.arrays[0]), bytes_at(self.arrays[1])
        self.bit_of, self.seen = ints_at(self.arrays[2]), ints_at(self.arrays[3])
        self.trail, self.frames = ints_at(self.arrays[4]), <Frame *>bytes_at(self.arrays[5])
        self.options, self.store = <Option *>ints_at(self.arrays[6]), words_at(self.arrays[7])

    def search(self, ends, int32_t most_hops, int64_t effort, Costs costs, key, Watch watch):
        """A path to one of the `ends`, as nodes, or None. The bound of each refuted end rises.

        Links are tried cheapest first by `costs`, or else by the bounds, with ties drawn by `key`.
        """
        cdef const int32_t *end = ints_at(ends)
        cdef int64_t step, count = len(ends)
        cdef int32_t depth
        cdef Verdict verdict = REFUTED
        self.costs, self.watch, self.key, self.last_step = costs, watch, key, self.steps + effort
        with nogil:
            for step in range(count):
                if low_of(self.nodes, end[step]) <= most_hops:
                    verdict = self.descend(end[step], min(most_hops, <int32_t>NEVER - 1))
                if verdict != REFUTED or self.watch.expired():
                    break
        self.watch.check()
        if verdict != FOUND:
            return None
        path = np.array([self.frames[depth].node for depth in range(self.depth, 0, -1)], np.int32)
        return path[self.network.events[path] != -1]

    cdef Verdict descend(self, int32_t end, int32_t most_hops) noexcept nogil:
        cdef Frame *frame = self.frames
        cdef int64_t next_poll = self.steps + STEPS_PER_POLL
        cdef int32_t node, hop, vertex
        cdef Verdict verdict = OPEN
        if self.bits == 64 * self.most_words and self.bits <= self.nodes.n:
            self.forget()
            memset(self.bit_of, 0, 4 * <size_t>self.nodes.n)
            self.bits = 1
        memset(frame, 0, sizeof(Frame))  # above the end's, for it to build on
        self.enter(frame + 1, end, most_hops)
        frame += 1
        while self.steps < self.last_step:
            if self.steps > next_poll:
                next_poll = self.steps + STEPS_PER_POLL
                if self.watch.expired():
                    break
            hop = is_arrival(self.nodes, frame.node)
            if frame.next == frame.last:
                self.leave(frame)
                frame -= 1
                if frame == self.frames:
                    raise_low(self.nodes, end, most_hops + 1)
                    return REFUTED
                continue
            node = self.choose(frame)
            vertex = self.nodes.vertex[node]
            if hop and self.used[vertex]:
                if not self.holds(frame.conflicts, vertex):
                    if not self.is_blocked(frame, node, frame.conflicts):
                        self.add_conflict(frame, vertex)
            elif is_start(self.nodes, node):
                frame[1].node, self.depth, verdict = node, frame + 1 - self.frames, FOUND
                break
            elif not self.too_far(frame, node) and not self.is_blocked(frame, node, self.taken):
                frame += 1
                self.enter(frame, node, frame[-1].left - hop)
        while self.length:
            self.release()
        return verdict

    cdef inline void enter(self, Frame *frame, int32_t node, int32_t left) noexcept nogil:
        cdef const Nodes *nodes = self.nodes
        cdef int32_t link, before, rank, vertex = nodes.vertex[node], avoided = vertex
        cdef bint hop = is_arrival(nodes, node)
        cdef int64_t budget = 0
        frame.node, frame.left, frame.holds_for, frame.too_costly = node, left, NEVER, 0
        frame.next = frame.last = frame[-1].last
        memset(frame.conflicts, 0, sizeof(frame.conflicts))
        if self.costs is not None:
            budget = self.budget(frame) - (self.costs.multiplier[vertex] if hop else 0)
        if not self.used[vertex]:
            self.used[vertex], self.trail[self.length] = True, vertex
            self.length += 1
            if self.bit_of[vertex]:
                self.taken[self.bit_of[vertex] // 64] |= 1ULL << self.bit_of[vertex] % 64
        if not hop and self.length > 1:
            avoided = self.trail[self.length - 2]
        self.steps += 16 + 2 * (nodes.link_start[node + 1] - nodes.link_start[node])
        for link in range(nodes.link_start[node], nodes.link_start[node + 1]):
            before = nodes.link[link]
            if self.too_far(frame, before):
                continue
            if self.costs is None:
                rank = min(low_of(nodes, before), <int32_t>NEVER // HOP) * HOP
                rank += draw(self.key, before) % HOP
            else:
                rank = cost_avoiding(self.costs.best + before, vertex)
                if rank > budget:
                    rank += self.costs.multiplier[vertex] if hop else 0
                    if not 0 < frame.too_costly < rank:
                        frame.too_costly = rank
                    continue
                rank = cost_avoiding(self.costs.best + before, avoided)
            if hop and self.used[nodes.vertex[before]]:
                rank = BLOCKED
            self.options[frame.last] = Option(rank, before)
            if rank < self.options[frame.next].rank:
                self.options[frame.last] = self.options[frame.next]
                self.options[frame.next] = Option(rank, before)
            frame.last += 1

    cdef inline int32_t choose(self, Frame *frame) noexcept nogil:
        """Takes the first option, and puts the best of the next few in its place."""
        cdef Option *options = self.options + frame.next
        cdef int32_t place, best = 1, count = min(frame.last - frame.next, <int64_t>RANKED)
        for place in range(2, count):
            if options[place].rank < options[best].rank:
                best = place
        if best > 1:
            options[1], options[best] = options[best], options[1]
        frame.next += 1
        self.steps += 2 + count // 4
        return options[0].node

    cdef inline bint too_far(self, Frame *frame, int32_t node) noexcept nogil:
        cdef int32_t low = low_of(self.nodes, node), hop = is_arrival(self.nodes, frame.node)
        if low < NEVER and low + hop <= frame.left:
            return False
        if low < NEVER:
            frame.holds_for = min(frame.holds_for, low + hop - 1)
        return True

    cdef inline bint is_blocked(self, Frame *frame, int32_t node, uint64_t *among) noexcept nogil:
        """Whether a nogood within those vertices rules the node out. It joins the conflicts."""
        cdef NogoodList *known = self.lists + node
        cdef int32_t place, word, words = self.words, hop = is_arrival(self.nodes, frame.node)
        cdef uint64_t *nogood = known.nogoods
        cdef uint64_t *other
        cdef uint64_t extra
        for place in range(known.count):
            extra = <int64_t>nogood[0] + hop < frame.left
            for word in range(words):
                extra |= nogood[1 + word] & ~among[word]
            if not extra:
                self.steps += place
                self.merge_conflicts(frame, nogood + 1, nogood[0])
                for word in range(words + 1 if place else 0):  # halfway to the front
                    other = known.nogoods + place // 2 * (words + 1)
                    other[word], nogood[word] = nogood[word], other[word]
                return True
            nogood += words + 1
        self.steps += known.count
        return False

    cdef inline void merge_conflicts(
        self, Frame *frame, const uint64_t *bits, int32_t hops
    ) noexcept nogil:
        cdef int32_t word
        for word in range(self.words):
            frame.conflicts[word] |= bits[word]
        frame.holds_for = min(frame.holds_for, hops + is_arrival(self.nodes, frame.node))

    cdef inline void leave(self, Frame *frame) noexcept nogil:
        cdef int32_t word, bit = self.bit_of[self.nodes.vertex[frame.node]]
        cdef uint64_t blockers = 0
        if frame.too_costly:
            self.add_costly_conflicts(frame)
        if bit != UNNAMED:
            frame.conflicts[bit // 64] &= ~(1ULL << bit % 64)
        for word in range(self.words):
            blockers |= frame.conflicts[word]
        if not blockers:
            raise_low(self.nodes, frame.node, min(frame.holds_for + 1, <int32_t>NEVER))
        elif not frame.conflicts[0] & 1 << UNNAMED:
            self.add_nogood(self.lists + frame.node, frame.conflicts, frame.holds_for)
        if frame - 1 == self.frames or is_arrival(self.nodes, frame[-1].node):
            self.release()
        self.merge_conflicts(frame - 1, frame.conflicts, frame.holds_for)

    cdef inline void release(self) noexcept nogil:
        self.length -= 1
        cdef int32_t bit = self.bit_of[self.trail[self.length]]
        self.used[self.trail[self.length]] = False
        self.taken[bit // 64] &= ~(1ULL << bit % 64)

    cdef inline bint holds(self, const uint64_t *bits, int32_t vertex) noexcept nogil:
        cdef int32_t bit = self.bit_of[vertex]
        return bit != UNNAMED and bits[bit // 64] >> bit % 64 & 1

    cdef inline void add_conflict(self, Frame *frame, int32_t vertex) noexcept nogil:
        """Adds a used vertex to the conflicts. Vertices get their bits as they are first added."""
        cdef int32_t bit = self.bit_of[vertex]
        if bit == UNNAMED and self.bits < 64 * self.most_words:
            if self.bits == 64 * self.words:
                self.forget()
                self.words = min(2 * self.words, self.most_words)
            bit = self.bit_of[vertex] = self.bits
            self.bits += 1
            self.taken[bit // 64] |= 1ULL << bit % 64
        frame.conflicts[bit // 64] |= 1ULL << bit % 64

    cdef inline int64_t budget(self, Frame *frame) noexcept nogil:
        """The most that a path to the frame's node can cost, if it avoids the used vertices."""
        cdef const int32_t *multiplier = self.costs.multiplier
        cdef int32_t vertex, own = self.nodes.vertex[frame.node], sign = -1
        frame.seen = self.seen[frame.node]
        frame.unused, frame.unspent = frame[-1].unused, frame[-1].unspent
        if frame.seen > frame[-1].seen:
            sign = 1
        for vertex in range(min(frame.seen, frame[-1].seen), max(frame.seen, frame[-1].seen)):
            if not self.used[vertex]:
                frame.unused += sign
                frame.unspent += sign * (multiplier[vertex] - HOP)
        if not self.used[own]:
            frame.unused -= 1
            frame.unspent -= multiplier[own] - HOP
        return frame.unspent + multiplier[own] + <int64_t>HOP * min(frame.left, frame.unused)

    cdef void add_costly_conflicts(self, Frame *frame) noexcept nogil:
        """Adds enough used vertices that the costly links stay over the budget without them."""
        cdef const int32_t *multiplier = self.costs.multiplier
        cdef int32_t step, vertex, weight, own = self.nodes.vertex[frame.node]
        cdef bint by_hops = frame.left < frame.unused
        cdef int64_t slack = frame.too_costly - 1 - frame.unspent - multiplier[own]
        slack -= <int64_t>HOP * min(frame.left, frame.unused)
        for step in range(self.length - 2, -1, -1):
            vertex = self.trail[step]
            weight = multiplier[vertex] - HOP * by_hops
            if vertex >= frame.seen or self.holds(frame.conflicts, vertex):
                continue
            if weight <= slack:
                slack -= weight
            else:
                self.add_conflict(frame, vertex)
        if by_hops:
            frame.holds_for = min(frame.holds_for, frame.left + slack // HOP)
        self.steps += self.length

    cdef inline void add_nogood(
        self, NogoodList *known, const uint64_t *bits, int32_t hops
    ) noexcept nogil:
        """Puts the nogood first, and drops those that it implies."""
        cdef int32_t place, word, kept = 0, size = self.words + 1, room
        cdef uint64_t *nogood = known.nogoods
        cdef uint64_t extra
        for place in range(known.count):
            extra = <int64_t>nogood[0] > hops
            for word in range(size - 1):
                extra |= bits[word] & ~nogood[1 + word]
            if extra:
                if kept < place:
                    memcpy(known.nogoods + kept * size, nogood, 8 * size)
                kept += 1
            nogood += size
        self.steps += known.count
        nogood = known.nogoods
        if kept == known.room and kept < MOST_NOGOODS:
            room = max(1, 4 * kept)
            if self.stored + room * size > self.room:
                self.forget()
                return
            known.nogoods, known.room = self.store + self.stored, room
            self.stored += room * size
        kept = min(kept, known.room - 1)
        if kept:
            memmove(known.nogoods + size, nogood, 8 * size * kept)
        known.nogoods[0], known.count = hops, kept + 1
        memcpy(known.nogoods + 1, bits, 8 * (size - 1))

    cdef void forget(self) noexcept nogil:
        if self.stored:
            memset(self.lists, 0, self.nodes.size * sizeof(NogoodList))
            self.stored = 0
            self.steps += self.nodes.size // 4
