"""The cheapest walks of a network, where each visit to a vertex costs its price.

No walk here goes straight back, since two people in a long talk are most of what walks have and
paths lack. Costs are whole numbers, and stop at NEVER.
Invariant: no path to a node costs less than its `Best`.
"""

cimport cython

from rrx.native.common.buffers cimport ints_at
from rrx.native.engine.long_paths.network cimport (
    NEVER, is_arrival, is_start, later_link, low_of, moment_end
)

import numpy as np

cdef enum:
    STEPS_PER_POLL = 1 << 18

LEAST_PRICE = HOP


cdef inline void merge(Best *best, int32_t cost, int32_t previous, int32_t second) noexcept nogil:
    """Without a branch, since none could be predicted."""
    cdef int32_t is_cheaper = -<int32_t>(cost < best.cost)
    cdef int32_t loser = max(cost, best.cost) | NEVER & -<int32_t>(previous == best.previous)
    best.otherwise = min(best.otherwise, min(second, loser))
    best.previous ^= (best.previous ^ previous) & is_cheaper
    best.cost = min(cost, best.cost)


@cython.final
cdef class Costs:
    def __init__(self, Network network not None, prices, Watch watch not None):
        """`prices` has one from 1 to NEVER for each of the network's vertices."""
        self.network, self.nodes, self.watch = network, &network.nodes, watch
        self.prices = np.array(np.broadcast_to(prices, self.nodes.n), np.int32)
        self.table = np.empty((self.nodes.size, 3), np.int32)
        self.price, self.best = ints_at(self.prices), <Best *>ints_at(self.table)
        with nogil:
            self.fill()
        watch.check()

    def of_nodes(self):
        return self.table[:, 0].copy()

    cdef bint fill(self) noexcept nogil:
        """False if the watch expired first."""
        cdef const Nodes *nodes = self.nodes
        cdef int32_t node, first = 0, last, arrivals, later
        cdef int64_t next_poll = self.steps + STEPS_PER_POLL
        cdef bint changed
        cdef Best *other
        cdef Best old
        while first < nodes.size:
            last = arrivals = moment_end(nodes, first)
            while arrivals > first and is_arrival(nodes, arrivals - 1):
                arrivals -= 1
                self.best[arrivals] = Best(NEVER, -1, NEVER)
            for node in range(first, arrivals):
                self.relax(node)
            changed = True
            while changed:
                for node in range(arrivals, last):
                    self.relax(node)
                changed = False
                for node in range(first, arrivals):
                    later = later_link(nodes, node)
                    if later >= 0 and low_of(nodes, node) < NEVER:
                        other, old = self.best + later, self.best[node]
                        merge(&old, other.cost, other.previous, other.otherwise)
                        changed |= old.cost + old.otherwise < (
                            self.best[node].cost + self.best[node].otherwise
                        )
                        self.best[node] = old
                self.steps += 4 * (last - first) + nodes.link_start[last] - nodes.link_start[first]
                if self.steps > next_poll:
                    next_poll = self.steps + STEPS_PER_POLL
                    if self.watch.expired():
                        return False
            first = last
        return True

    cdef inline void relax(self, int32_t node) noexcept nogil:
        cdef const Nodes *nodes = self.nodes
        cdef int32_t link, before, cost, vertex = nodes.vertex[node], price = self.price[vertex]
        cdef Best best = Best(NEVER, -1, NEVER)
        cdef const Best *other
        if low_of(nodes, node) == NEVER:
            pass
        elif is_arrival(nodes, node):
            for link in range(nodes.link_start[node], nodes.link_start[node + 1]):
                before = nodes.link[link]
                cost = min(cost_avoiding(self.best + before, vertex) + price, <int32_t>NEVER)
                merge(&best, cost, nodes.vertex[before], NEVER)
        elif is_start(nodes, node):
            best.cost = price
        else:
            for link in range(nodes.link_start[node], nodes.link_start[node + 1]):
                other = self.best + nodes.link[link]
                merge(&best, other.cost, other.previous, other.otherwise)
        self.best[node] = best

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


def through_links(Network network not None, prices, costs, ends, int32_t barred, Watch watch):
    """For each link, a bound on the cost of a walk over it to one of the `ends`.

    `costs` bounds the cost up to each node. No walk goes on from the vertex `barred`.
    """
    cdef const Nodes *nodes = &network.nodes
    prices = np.array(np.broadcast_to(prices, nodes.n), np.int32)
    remaining = np.full(nodes.size, NEVER, np.int32)
    totals = np.full(len(network.links), NEVER, np.int32)
    remaining[ends] = 0
    cdef const int32_t *price = ints_at(prices)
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
                onward = left[node] + (price[nodes.vertex[node]] if is_arrival(nodes, node) else 0)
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
