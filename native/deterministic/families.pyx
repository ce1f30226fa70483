"""Independent paths by representative families: Casteigts, Himmel, Molter and Zschoche, "Finding
temporal paths under waiting time constraints", Theorem 15 with Lemma 16.

Vertex v is the column (1, x, x², ...) with x = v + 1 modulo 2^31 - 1, so any `rank` distinct
vertices are independent. A set of p vertices is the wedge of its columns: C(rank, p) minors. Sets
whose wedges span those of a family represent it (Fomin, Lokshtanov, Panolan and Saurabh), so each
node of the expansion keeps at most C(rank, p) paths of a length. A set holds the path's inner
vertices, in ascending order.
Invariant: if some path to a node can be completed to a solution, so can one that the node keeps.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memcpy, memset

from rrx.native.common.buffers cimport ints_at, lowest_one
from rrx.native.deterministic.expansion cimport Best, Expansion, record, view
from rrx.native.common.meter cimport Meter
from rrx.native.common.mixing cimport draw

import numpy as np

cdef enum:
    PRIME = 0x7FFFFFFF
    ARC = 0  # a member is a row of: its last arc, the member that it extends, and its set
    PARENT = 1
    SET = 2


cdef inline uint32_t multiply_add(uint32_t left, uint32_t right, uint32_t plus) noexcept nogil:
    cdef uint64_t product = <uint64_t>left * right + plus
    cdef uint32_t folded = <uint32_t>(product & PRIME) + <uint32_t>(product >> 31)
    return min(folded, <uint32_t>(folded - PRIME))


cdef uint32_t inverse(uint32_t value) noexcept nogil:
    cdef uint32_t result = 1, exponent = PRIME - 2
    while exponent:
        if exponent & 1:
            result = multiply_add(result, value, 0)
        value, exponent = multiply_add(value, value, 0), exponent >> 1
    return result


@cython.final
cdef class Basis:
    """The wedges of the sets kept so far, in echelon form."""

    cdef int32_t rank, size, dimension, count
    cdef int32_t[::1] masks, mask_starts, pivots  # the subsets of the rows, by size
    cdef uint32_t[::1] minors  # by subset
    cdef uint32_t *rows
    cdef int64_t held
    cdef Meter meter

    def __init__(self, int32_t rank, Meter meter):
        sizes = np.bitwise_count(np.arange(1 << rank))
        self.masks = np.argsort(sizes, kind="stable").astype(np.int32)
        self.mask_starts = np.append(0, np.bincount(sizes).cumsum()).astype(np.int32)
        self.pivots = np.empty(1 << rank, np.int32)
        self.minors = np.ones(1 << rank, np.uint32)
        self.rank, self.meter = rank, meter

    def __dealloc__(self):
        free(self.rows)

    cdef void take_sets_of(self, int32_t size) noexcept:
        self.size, self.dimension = size, self.mask_starts[size + 1] - self.mask_starts[size]

    cdef void wedge(self, const int32_t *vertices, uint32_t *into) noexcept:
        """Expands each minor along its last column; a sign common to a size does not matter."""
        cdef uint32_t column[32]
        cdef uint32_t total, entry
        cdef int32_t size, row, place, mask, rest
        cdef bint negative
        for size in range(1, self.size + 1):
            column[0] = 1
            for row in range(1, self.rank):
                column[row] = multiply_add(column[row - 1], vertices[size - 1] + 1, 0)
            for place in range(self.mask_starts[size], self.mask_starts[size + 1]):
                mask = rest = self.masks[place]
                total, negative = 0, False
                while rest:
                    row, rest = lowest_one(rest), rest & (rest - 1)
                    entry = PRIME - column[row] if negative else column[row]
                    total = multiply_add(entry, self.minors[mask ^ (1 << row)], total)
                    negative = not negative
                self.minors[mask] = total
        for place in range(self.dimension):
            into[place] = self.minors[self.masks[self.mask_starts[self.size] + place]]

    cdef int add(self, const int32_t *vertices) except -1:
        """Whether the set's wedge is outside the span, which then grows."""
        cdef int64_t width = self.dimension, needed = 4 * width * (self.count + 1), row, place
        cdef uint32_t factor
        if needed > self.held:
            self.rows = <uint32_t *>self.meter.resize(self.rows, self.held, 2 * needed)
            self.held = 2 * needed
        cdef uint32_t *vector = self.rows + width * self.count
        cdef const uint32_t *other
        self.meter.spend(width * self.count + self.size * self.mask_starts[self.size + 1])
        self.wedge(vertices, vector)
        for row in range(self.count):
            if vector[self.pivots[row]]:
                factor, other = PRIME - vector[self.pivots[row]], self.rows + width * row
                for place in range(self.pivots[row], width):
                    vector[place] = multiply_add(factor, other[place], vector[place])
        for row in range(width):
            if vector[row]:
                factor = inverse(vector[row])
                for place in range(row, width):
                    vector[place] = multiply_add(factor, vector[place], 0)
                self.pivots[self.count] = row
                self.count += 1
                return True
        return False


@cython.final
cdef class Layer:
    """For each node, the family of the paths that reach it with one number of arcs."""

    cdef int32_t *members
    cdef int32_t[::1] starts
    cdef int64_t size, width, count, capacity
    cdef Meter meter

    def __init__(self, int32_t nodes, int32_t size, Meter meter):
        self.starts = np.zeros(nodes + 1, np.int32)
        self.size, self.width, self.meter = size, SET + size, meter

    def __dealloc__(self):
        if self.meter is None:
            free(self.members)
        else:
            self.meter.release(self.members, 4 * self.width * self.capacity)

    cdef inline int32_t *member(self, int64_t index) noexcept:
        return self.members + index * self.width

    cdef int32_t *draft(self) except NULL:
        """The row after the last."""
        cdef int64_t wanted = 2 * self.count + 64
        if self.count == self.capacity:
            if wanted > INT32_MAX:
                raise self.meter.too_big
            self.members = <int32_t *>self.meter.resize(
                self.members, 4 * self.width * self.capacity, 4 * self.width * wanted
            )
            self.capacity = wanted
        return self.member(self.count)

    cdef inline bint holds(self, int64_t index, int32_t vertex) noexcept:
        cdef int64_t place
        for place in range(SET, self.width):
            if self.member(index)[place] == vertex:
                return True
        return False


@cython.final
cdef class Builder:
    """Fills a layer node by node. A family within the bound needs no algebra."""

    cdef Layer below, layer
    cdef Basis basis
    cdef int32_t[::1] seen  # a cache of members by the hash of their set
    cdef int64_t first
    cdef bint reducing

    def __init__(self, Layer below, Layer layer, Basis basis):
        self.below, self.layer, self.basis = below, layer, basis
        basis.take_sets_of(layer.size)
        self.seen = np.full(8 << int(basis.dimension).bit_length(), -1, np.int32)

    cdef void begin(self) noexcept:
        self.first, self.reducing, self.basis.count = self.layer.count, False, 0

    cdef inline bint is_full(self) noexcept:
        return self.basis.count == self.basis.dimension

    cdef int offer(self, int32_t arc, int32_t tail, int32_t parent) except -1:
        cdef Layer layer = self.layer
        cdef int32_t *row = layer.draft()
        cdef int64_t place = layer.width - 1
        cdef uint64_t code = 0
        row[ARC], row[PARENT] = arc, parent
        if layer.size:
            memcpy(row + SET, self.below.member(parent) + SET, 4 * self.below.size)
            while place > SET and row[place - 1] > tail:
                row[place], place = row[place - 1], place - 1
            row[place] = tail
        for place in range(SET, layer.width):
            code = draw(code, row[place])
        cdef int32_t *twin = &self.seen[code & (self.seen.shape[0] - 1)]
        if self.first <= twin[0] < layer.count and not memcmp(
            layer.member(twin[0]) + SET, row + SET, 4 * layer.size
        ):
            return 0
        if not self.reducing or self.basis.add(row + SET):
            twin[0] = layer.count
            layer.count += 1
        if layer.count - self.first > self.basis.dimension:
            self.reduce()
        return 0

    cdef int reduce(self) except -1:
        cdef Layer layer = self.layer
        cdef int64_t index, end = layer.count
        self.reducing, layer.count = True, self.first
        for index in range(self.first, end):
            if not self.is_full() and self.basis.add(layer.member(index) + SET):
                if index > layer.count:
                    memcpy(layer.member(layer.count), layer.member(index), 4 * layer.width)
                layer.count += 1
        return 0


cdef Layer next_layer(
    const Expansion *graph, Layer below, int32_t size, const int32_t[::1] by_begin, Basis basis
):
    cdef Layer layer = Layer(graph.node_count, size, basis.meter)
    cdef Builder builder = Builder(below, layer, basis)
    cdef int32_t[::1] entering = np.empty(graph.arc_count, np.int32)
    cdef int32_t node, arc, place, parent, kept, count = 0, unread = 0
    for node in range(graph.node_count):
        while unread < graph.arc_count and graph.begin[by_begin[unread]] <= node:
            arc, unread = by_begin[unread], unread + 1
            entering[count] = arc
            count += below.starts[graph.node[arc]] < below.starts[graph.node[arc] + 1]
        builder.begin()
        kept = 0
        for place in range(count):
            arc = entering[place]
            if graph.end[arc] <= node:
                continue
            entering[kept], kept = arc, kept + 1
            for parent in range(below.starts[graph.node[arc]], below.starts[graph.node[arc] + 1]):
                if builder.is_full():
                    break
                basis.meter.spend(layer.width)
                if not below.holds(parent, graph.head[arc]):
                    builder.offer(arc, graph.tail[arc], parent)
        basis.meter.spend(count + 1)
        count, layer.starts[node + 1] = kept, layer.count
    return layer


def independent_paths(expansion, int32_t rank, Meter meter not None):
    """`rank` is at most 30, and no less than the largest set. No arc may enter a start."""
    cdef Expansion graph
    view(expansion, &graph)
    fewest = np.zeros(graph.arc_count, np.int32)
    by_begin = np.argsort(expansion.begins, kind="stable").astype(np.int32)
    cdef int32_t *hops = ints_at(fewest)
    cdef Basis basis = Basis(rank, meter)
    cdef Layer layer = Layer(graph.node_count, 0, meter)
    cdef int32_t node, arc, length, index, best_member = 0
    cdef Best best = Best(0, 0)
    for node in range(graph.node_count):
        if graph.may_start[graph.tail[graph.node_start[node]]]:
            memset(layer.draft(), 0, 4 * layer.width)
            layer.count += 1
        layer.starts[node + 1] = layer.count
    layers = []
    for length in range(1, graph.max_hops + 1):
        if graph.wants_route:
            layers.append(layer)
        meter.spend(graph.arc_count)
        for arc in range(graph.arc_count):
            for index in range(layer.starts[graph.node[arc]], layer.starts[graph.node[arc] + 1]):
                if not layer.holds(index, graph.head[arc]):
                    if record(&graph, hops, &best, arc, length):
                        best_member = index
                    break
        if length == graph.max_hops or not layer.count:
            break
        layer = next_layer(&graph, layer, length - 1, by_begin, basis)
    route = [best.arc] if best.hops else []
    for length in range(best.hops - 1, 0, -1):
        layer = layers[length]
        route.append(layer.member(best_member)[ARC])
        best_member = layer.member(best_member)[PARENT]
    return fewest, route[::-1]
