"""A beam search, which finds paths forward to all nodes by keeping the few cheapest at each.

A path is dropped where a cheaper one has a subset of its vertices. Vertices are hashed into a set
of bits, so a collision can lose a path but never admit a walk.
Invariant: each kept prefix is a path, and each node's list is in order of cost.
"""

cimport cython
from libc.string cimport memcpy, memset

from rrx.native.common.buffers cimport ints_at, words_at
from rrx.native.common.thresholds cimport threshold
from rrx.native.engine.long_paths.network cimport (
    NEVER, is_arrival, is_start, later_link, low_of, moment_begin, moment_end
)

import numpy as np

cdef enum:
    MOST_WORDS = 16
    STEPS_PER_POLL = 1 << 18
    ROUNDS = 2  # of a moment; after that it only repeats while new nodes are reached


def bytes_per_width(Network network not None):
    return network.nodes.size * (sizeof(Entry) + sizeof(Prefix) + 8 * words_for(network.nodes.n))


cdef inline int32_t words_for(int32_t n) noexcept:
    return min(n // 64 + 1, threshold(MOST_WORDS, 1))


@cython.final
cdef class Beam:
    def __init__(
        self, Network network not None, int32_t width, int32_t most_hops, Watch watch not None
    ):
        self.network, self.nodes, self.watch = network, &network.nodes, watch
        cdef int64_t size = self.nodes.size
        self.width, self.words, self.most_hops = width, words_for(self.nodes.n), most_hops
        self.room = min(size * width + width, NEVER)
        self.arrays = (
            np.empty(self.nodes.n, np.int32),
            np.empty((self.room, 3), np.int32),
            np.empty((self.room, self.words), np.uint64),
            np.empty((size, width, 2), np.int32),
            np.zeros(size, np.int32),
        )
        self.multiplier, self.prefixes = ints_at(self.arrays[0]), <Prefix *>ints_at(self.arrays[1])
        self.sets, self.lists = words_at(self.arrays[2]), <Entry *>ints_at(self.arrays[3])
        self.sizes = ints_at(self.arrays[4])

    def run(self, multipliers, ends):
        """Returns the hops and the prefix of the shortest path to each end; NEVER if none."""
        self.arrays[0][:] = multipliers
        hops, prefixes = np.full(len(ends), NEVER, np.int32), np.zeros(len(ends), np.int32)
        cdef const int32_t *end = ints_at(ends)
        cdef int32_t *fewest = ints_at(hops)
        cdef int32_t *shortest = ints_at(prefixes)
        cdef int32_t place, prefix, until = ends.max(initial=0)
        cdef int64_t step, count = len(ends)
        with nogil:
            if count:
                self.fill(-1, until)
            for step in range(count):
                for place in range(self.sizes[end[step]]):
                    prefix = self.lists[<int64_t>end[step] * self.width + place].prefix
                    if self.prefixes[prefix].hops < fewest[step]:
                        fewest[step], shortest[step] = self.prefixes[prefix].hops, prefix
        self.watch.check()
        return hops, prefixes

    def extend(self, multipliers, int32_t origin):
        """Returns the cost and the prefix of the cheapest path from `origin` to each node.

        The cost is NEVER where there is none.
        """
        self.arrays[0][:] = multipliers
        with nogil:
            self.fill(origin, self.nodes.size - 1)
        self.watch.check()
        costs, prefixes = self.arrays[3][:, 0].T
        return np.where(self.arrays[4] > 0, costs, NEVER), prefixes

    def path(self, int32_t prefix):
        """Returns the start and the arrivals of a prefix, as nodes."""
        path = np.empty(self.prefixes[prefix].hops + 1, np.int32)
        self.trace(prefix, ints_at(path))
        return path

    cdef int32_t trace(self, int32_t prefix, int32_t *path) noexcept nogil:
        cdef int32_t count = self.prefixes[prefix].hops + 1
        while prefix >= 0:
            path[self.prefixes[prefix].hops] = self.prefixes[prefix].node
            prefix = self.prefixes[prefix].parent
        return count

    cdef void fill(self, int32_t origin, int32_t until) noexcept nogil:
        """The paths from the node `origin`, or from the starts if that is -1, up to `until`."""
        cdef const Nodes *nodes = self.nodes
        cdef int32_t node, first, last, later, link, rounds = 0
        cdef int64_t next_poll = self.steps + STEPS_PER_POLL
        cdef bint again, was_empty
        memset(self.sizes + self.first, 0, 4 * <size_t>(self.last - self.first))
        first = self.first = moment_begin(nodes, max(origin, 0))
        self.count, self.last = 0, moment_end(nodes, max(origin, until))
        if origin >= 0:
            self.lists[<int64_t>origin * self.width] = self.extended(Entry(0, -1), origin)
            self.sizes[origin] = 1
        while first < self.last:
            last, again = moment_end(nodes, first), False
            for node in range(first, last):
                if self.count + self.width > self.room:
                    return
                if node == origin or low_of(nodes, node) == NEVER:
                    continue
                if is_arrival(nodes, node):
                    if rounds < ROUNDS or not self.sizes[node]:
                        self.arrive(node)
                elif rounds:
                    pass
                elif is_start(nodes, node) and origin < 0:
                    self.lists[<int64_t>node * self.width] = self.extended(Entry(0, -1), node)
                    self.sizes[node] = 1
                else:  # the latest first, so that they win ties
                    link = nodes.link_start[node + 1]
                    while link > nodes.link_start[node]:
                        link -= 1
                        self.gather(node, nodes.link[link], -1)
            rounds += 1
            for node in range(first, last):
                later = later_link(nodes, node)
                if later >= 0 and low_of(nodes, node) < NEVER:
                    was_empty = not self.sizes[node]
                    again |= self.gather(node, later, -1) and (was_empty or rounds < ROUNDS)
            self.steps += 2 * (last - first)
            if not again:
                first, rounds = last, 0
            if self.steps > next_poll:
                next_poll = self.steps + STEPS_PER_POLL
                if self.watch.expired():
                    return

    cdef inline void arrive(self, int32_t node) noexcept nogil:
        cdef Entry *entries = self.lists + <int64_t>node * self.width
        cdef int32_t link, place, bit = self.nodes.vertex[node] % (64 * self.words)
        cdef int32_t multiplier = self.multiplier[self.nodes.vertex[node]]
        # What an earlier round kept competes as its parent, and is not made again.
        for place in range(self.sizes[node]):
            entries[place].cost -= multiplier
        for link in range(self.nodes.link_start[node], self.nodes.link_start[node + 1]):
            self.gather(node, self.nodes.link[link], bit)
        for place in range(self.sizes[node]):
            if self.prefixes[entries[place].prefix].node == node:
                entries[place].cost += multiplier
            else:
                entries[place] = self.extended(entries[place], node)

    cdef inline bint gather(self, int32_t node, int32_t before, int32_t bit) noexcept nogil:
        """Merges another node's paths that lack the bit. Returns whether any was taken."""
        cdef Entry *entries = self.lists + <int64_t>node * self.width
        cdef const Entry *others = self.lists + <int64_t>before * self.width
        cdef int32_t other, place, size = self.sizes[node], moved
        cdef const uint64_t *bits
        cdef bint taken = False
        self.steps += 2
        for other in range(self.sizes[before]):
            if size == self.width and others[other].cost >= entries[size - 1].cost:
                break
            bits = self.sets + <int64_t>others[other].prefix * self.words
            if bit >= 0 and (
                bits[bit // 64] >> bit % 64 & 1
                or self.prefixes[others[other].prefix].hops >= self.most_hops
            ):
                continue
            place = 0
            while place < size and entries[place].cost <= others[other].cost:
                if self.covers(entries[place].prefix, bits, bit):
                    break
                place += 1
            self.steps += 2 + place
            if place < size and entries[place].cost <= others[other].cost:
                continue
            size, taken = min(size + 1, self.width), True
            for moved in range(size - 1, place, -1):
                entries[moved] = entries[moved - 1]
            entries[place] = others[other]
        self.sizes[node] = size
        return taken

    cdef inline bint covers(self, int32_t prefix, const uint64_t *bits, int32_t bit) noexcept nogil:
        """Whether the prefix's vertices are among those of `bits` and `bit`."""
        cdef const uint64_t *own = self.sets + <int64_t>prefix * self.words
        cdef int32_t word
        cdef uint64_t extra
        for word in range(self.words):
            extra = own[word] & ~bits[word]
            if extra and (bit < 0 or bit // 64 != word or extra != 1ULL << bit % 64):
                return False
        return True

    cdef inline Entry extended(self, Entry entry, int32_t node) noexcept nogil:
        cdef int32_t word, vertex = self.nodes.vertex[node], bit = vertex % (64 * self.words)
        cdef int32_t hops = 0 if entry.prefix < 0 else self.prefixes[entry.prefix].hops + 1
        cdef uint64_t *bits = self.sets + self.count * self.words
        if entry.prefix < 0:
            for word in range(self.words):
                bits[word] = 0
        else:
            memcpy(bits, self.sets + <int64_t>entry.prefix * self.words, 8 * self.words)
        bits[bit // 64] |= 1ULL << bit % 64
        self.prefixes[self.count] = Prefix(node, entry.prefix, hops)
        self.count += 1
        self.steps += 8
        return Entry(min(entry.cost + self.multiplier[vertex], <int32_t>NEVER), self.count - 1)
