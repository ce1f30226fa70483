"""The walks of a query as a plain graph, in which no rule about time is left.

A node stands at one vertex. It is a *start*, an *arrival* (an event), or a *waiting* node, from
which the vertex can be left. An arrival is linked to the nodes of other vertices that it can come
from, and a waiting node to nodes of its own vertex. A path is a chain of links back to a start,
whose start and arrivals are at different vertices.

Invariant: nodes are in order of time, with a moment's arrivals last. Only arcs that take no time
make a link to a later node, so a pass in order must repeat only single moments. Vertices are
numbered as they first appear, and `names` gives their numbers in what the network was made from.
"""

from libc.stdint cimport uint8_t

from rrx.native.common.buffers cimport bytes_at, ints_at

import numpy as np

NO_PATH = NEVER


cdef class Network:
    def __init__(self, vertices, events, moments, link_starts, links, lows, names):
        """Takes `vertices` as places in `names`, and renumbers them in place."""
        cdef int32_t *vertex = ints_at(vertices)
        numbers, kept = np.zeros(len(names), np.int32), np.empty(len(names), np.int32)
        cdef int32_t *number = ints_at(numbers)
        cdef int32_t *old = ints_at(kept)
        cdef int32_t node, n = 0, size = len(vertices)
        with nogil:
            for node in range(size):
                if not number[vertex[node]]:
                    old[n], number[vertex[node]] = vertex[node], n + 1
                    n += 1
                vertex[node] = number[vertex[node]] - 1
        self.vertices, self.events, self.moments, self.lows = vertices, events, moments, lows
        self.link_starts, self.links, self.names = link_starts, links, names[kept[:n]]
        self.nodes = Nodes(
            size, n, vertex, ints_at(events), ints_at(moments), ints_at(link_starts),
            ints_at(links), ints_at(lows),
        )

    def lows_of(self, nodes):
        """Returns a copy of the nodes' bounds on the hops, while other threads may raise them."""
        lows = np.array(nodes, np.int32)
        cdef int32_t *low = ints_at(lows)
        cdef int64_t step
        for step in range(len(lows)):
            low[step] = low_of(&self.nodes, low[step])
        return lows

    def raise_lows(self, nodes, lows):
        nodes, lows = (np.array(each, np.int32) for each in np.broadcast_arrays(nodes, lows))
        cdef const int32_t *node = ints_at(nodes)
        cdef const int32_t *low = ints_at(lows)
        cdef int64_t step
        for step in range(len(nodes)):
            raise_low(&self.nodes, node[step], min(low[step], <int32_t>NEVER))

    def keeping(self, kept_links):
        """The network of those links, and for each of its nodes the one that it is here."""
        cdef const Nodes *nodes = &self.nodes
        cdef const uint8_t *kept = bytes_at(kept_links)
        numbers = np.zeros(nodes.size, np.int32)
        cdef int32_t *number = ints_at(numbers)
        cdef int32_t node, link, size = 0, count = 0
        with nogil:
            for node in range(nodes.size):
                for link in range(nodes.link_start[node], nodes.link_start[node + 1]):
                    if kept[link]:
                        number[node] = number[nodes.link[link]] = True
                        count += 1
        olds = np.flatnonzero(numbers).astype(np.int32)
        numbers[olds] = np.arange(len(olds))
        link_starts, links = np.zeros(len(olds) + 1, np.int32), np.empty(count, np.int32)
        cdef const int32_t *old = ints_at(olds)
        cdef int32_t *link_start = ints_at(link_starts)
        cdef int32_t *new_link = ints_at(links)
        size, count = len(olds), 0
        with nogil:
            for node in range(size):
                for link in range(nodes.link_start[old[node]], nodes.link_start[old[node] + 1]):
                    if kept[link]:
                        new_link[count] = number[nodes.link[link]]
                        count += 1
                link_start[node + 1] = count
        names = np.arange(nodes.n, dtype=np.int32)
        columns = self.vertices[olds], self.events[olds], self.moments[olds]
        return Network(*columns, link_starts, links, self.lows_of(olds), names), olds
