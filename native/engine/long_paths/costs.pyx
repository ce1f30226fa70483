"""The cheapest walks of a network, where a visit to a vertex costs its Lagrangian multiplier.

No walk here goes straight back, since two people in a long talk are most of what walks have and
paths lack. Costs are whole numbers, and stop at NEVER.
Invariant: no path to a node costs less than its `Best`.
"""

cimport cython
from libc.string cimport memcpy

from rrx.native.common.buffers cimport ints_at
from rrx.native.engine.long_paths.network cimport (
    NEVER, WAITING, is_arrival, is_start, later_link, low_of, moment_end
)

import numpy as np

cdef enum:
    STEPS_PER_POLL = 1 << 18

LEAST_MULTIPLIER = HOP


cdef inline void merge(Best *best, int32_t cost, int32_t previous, int32_t second) noexcept nogil:
    """Keeps the two best costs, without a jump, since none could be predicted."""
    cdef int32_t is_cheaper = -<int32_t>(cost < best.cost)
    cdef int32_t loser = max(cost, best.cost) | NEVER & -<int32_t>(previous == best.previous)
    best.otherwise = min(best.otherwise, min(second, loser))
    best.previous ^= (best.previous ^ previous) & is_cheaper
    best.cost = min(cost, best.cost)


@cython.final
cdef class Costs:
    def __init__(self, Network network not None, multipliers, Watch watch not None):
        """Computes the costs for `multipliers`, each from 1 to NEVER, of the network's vertices."""
        self.network, self.nodes, self.watch = network, &network.nodes, watch
        self.multipliers = np.array(np.broadcast_to(multipliers, self.nodes.n), np.int32)
        cdef int64_t size = self.nodes.size
        self.arrays = (
            np.empty((size + 1, 3), np.int32),
            np.empty(len(network.links) + size, np.int32),
            np.empty((size, 2), np.int32),
            np.empty((size, 3), np.int32),
        )
        self.multiplier, self.best = ints_at(self.multipliers), <Best *>ints_at(self.arrays[0])
        self.program, self.returns = ints_at(self.arrays[1]), <Return *>ints_at(self.arrays[2])
        self.moments = <Moment *>ints_at(self.arrays[3])
        self.starts = np.flatnonzero(network.events < WAITING).astype(np.int32)
        self.start, self.start_count = ints_at(self.starts), len(self.starts)
        with nogil:
            self.compile()
            self.fill()
        watch.check()

    def of_nodes(self):
        return self.arrays[0][:self.nodes.size, 0].copy()

    cdef void compile(self) noexcept nogil:
        """Lists all links in one row, since a loop for each node would end unpredictably.

        The last of each node is inverted. A start is linked to itself, and a node without a link
        or a path to one more node, which no walk reaches.
        """
        cdef const Nodes *nodes = self.nodes
        cdef int32_t *entry = self.program
        cdef int32_t node, link, end, first = 0, last, arrivals, returns = 0
        self.best[nodes.size] = Best(NEVER, -1, NEVER)
        while first < nodes.size:
            last, arrivals = moment_end(nodes, first), first
            for node in range(first, last):
                link, end = nodes.link_start[node], nodes.link_start[node + 1]
                arrivals += not is_arrival(nodes, node)
                if low_of(nodes, node) == NEVER:
                    end = link
                elif later_link(nodes, node) >= 0:
                    end -= 1
                    self.returns[returns] = Return(node, nodes.link[end])
                    returns += 1
                entry[0] = node if is_start(nodes, node) else nodes.size
                memcpy(entry, nodes.link + link, 4 * <size_t>(end - link))
                entry += max(end - link, 1)
                entry[-1] = ~entry[-1]
            self.moments[self.moment_count] = Moment(arrivals, last, returns)
            self.moment_count, first = self.moment_count + 1, last

    cdef bint fill(self) noexcept nogil:
        """Computes all costs. Returns False if the watch expired first."""
        cdef const int32_t *entry = self.program
        cdef const int32_t *again
        cdef const Moment *moment
        cdef int32_t step, node, first = 0, returns = 0
        cdef int64_t next_poll = self.steps + STEPS_PER_POLL
        cdef bint changed
        for node in self.start[:self.start_count]:
            self.best[node] = Best(self.multiplier[self.nodes.vertex[node]], -1, NEVER)
        for step in range(self.moment_count):
            moment, again = self.moments + step, entry
            entry = self.relax_waiting(entry, first, moment.arrivals)
            self.steps += entry - again
            again, changed = entry, True
            while changed:
                entry = self.relax_arrivals(again, moment.arrivals, moment.last)
                changed = self.relax_returns(returns, moment.returns)
                self.steps += 16 + entry - again + moment.returns - returns
                if self.steps > next_poll:
                    next_poll = self.steps + STEPS_PER_POLL
                    if self.watch.expired():
                        return False
            first, returns = moment.last, moment.returns
        return True

    cdef inline const int32_t *relax_waiting(
        self, const int32_t *entry, int32_t node, int32_t last
    ) noexcept nogil:
        cdef Best *table = self.best
        cdef Best best = Best(NEVER, -1, NEVER)
        cdef const Best *other
        cdef int32_t is_last
        while node < last:
            is_last = entry[0] >> 31
            other = table + (entry[0] ^ is_last)
            merge(&best, other.cost, other.previous, other.otherwise)
            table[node] = best
            node, entry = node - is_last, entry + 1
            best.cost |= NEVER & is_last
            best.otherwise |= NEVER & is_last
        return entry

    cdef inline const int32_t *relax_arrivals(
        self, const int32_t *entry, int32_t node, int32_t last
    ) noexcept nogil:
        cdef const int32_t *vertex = self.nodes.vertex
        cdef const int32_t *multiplier = self.multiplier
        cdef Best *table = self.best
        cdef Best best = Best(NEVER, -1, NEVER)
        cdef int32_t is_last, before, cost, last_node = self.nodes.size - 1
        while node < last:
            is_last = entry[0] >> 31
            before = entry[0] ^ is_last
            cost = cost_avoiding(table + before, vertex[node]) + multiplier[vertex[node]]
            merge(&best, min(cost, <int32_t>NEVER), vertex[min(before, last_node)], NEVER)
            table[node] = best
            node, entry = node - is_last, entry + 1
            best.cost |= NEVER & is_last
            best.otherwise |= NEVER & is_last
        return entry

    cdef inline bint relax_returns(self, int32_t first, int32_t last) noexcept nogil:
        """Whether any waiting node gained from the arrivals of its own moment."""
        cdef int32_t step, before, gain = 0
        cdef Best *best
        cdef const Best *other
        for step in range(first, last):
            best, other = self.best + self.returns[step].node, self.best + self.returns[step].later
            before = best.cost + best.otherwise
            merge(best, other.cost, other.previous, other.otherwise)
            gain |= before - best.cost - best.otherwise
        return gain != 0

    cdef int32_t cheapest(self, const int32_t *ends, int64_t count) noexcept nogil:
        cdef int32_t node = ends[0]
        cdef int64_t step
        for step in range(count):
            if self.best[ends[step]].cost < self.best[node].cost:
                node = ends[step]
        return node

    cdef int32_t trace(self, int32_t node, int32_t *walk) noexcept nogil:
        """Lists the start and the arrivals of a cheapest walk, and counts them.

        It passes a node twice at most, once for each of its costs. The cost must be below NEVER.
        """
        cdef const Nodes *nodes = self.nodes
        cdef int32_t link, before, cost, least, chosen, vertex, avoided = -2, count = 0
        while not is_start(nodes, node):
            vertex, least, chosen = nodes.vertex[node], NEVER, -1
            for link in range(nodes.link_start[node], nodes.link_start[node + 1]):
                before = nodes.link[link]
                if not is_arrival(nodes, node):
                    cost = cost_avoiding(self.best + before, avoided)
                elif nodes.vertex[before] != avoided:
                    cost = cost_avoiding(self.best + before, vertex)
                else:
                    continue
                if cost < least:
                    least, chosen = cost, before
            if is_arrival(nodes, node):
                walk[count], count, avoided = node, count + 1, vertex
            node = chosen
        walk[count] = node
        for link in range((count + 1) // 2):
            walk[link], walk[count - link] = walk[count - link], walk[link]
        return count + 1


def through_links(Network network not None, multipliers, costs, ends, int32_t barred, Watch watch):
    """Returns for each link a bound on the cost of a walk over it to one of the `ends`.

    `costs` bounds the cost up to each node. No walk goes on from the vertex `barred`.
    """
    cdef const Nodes *nodes = &network.nodes
    multipliers = np.array(np.broadcast_to(multipliers, nodes.n), np.int32)
    remaining = np.full(nodes.size, NEVER, np.int32)
    totals = np.full(len(network.links), NEVER, np.int32)
    remaining[ends] = 0
    cdef const int32_t *multiplier = ints_at(multipliers)
    cdef const int32_t *cost = ints_at(costs)
    cdef int32_t *left = ints_at(remaining)
    cdef int32_t *total = ints_at(totals)
    cdef int32_t node, link, before, onward, first, last = ends.max(initial=-1) + 1, rounds = 0
    cdef bint again
    if last:
        last = moment_end(nodes, last - 1)
    with nogil:
        while last and (rounds & 255 or not watch.expired()):
            first, again, rounds = last - 1, False, (rounds + 1) & 255
            while first and nodes.moment[first - 1] == nodes.moment[first]:
                first -= 1
            for node in range(last - 1, first - 1, -1):
                if left[node] == NEVER or cost[node] == NEVER:
                    continue
                onward = left[node] + multiplier[nodes.vertex[node]] * is_arrival(nodes, node)
                onward = min(onward, <int32_t>NEVER - 1)
                for link in range(nodes.link_start[node], nodes.link_start[node + 1]):
                    before = nodes.link[link]
                    if nodes.vertex[before] == barred or cost[before] == NEVER:
                        continue
                    total[link] = min(cost[before] + onward, <int32_t>NEVER - 1)
                    if onward < left[before]:
                        left[before] = onward
                        again |= before > node
            if not again:
                last = first
    watch.check()
    return totals
