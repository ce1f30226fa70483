"""The cone of some events: all walks of just `hops` arcs that end with them, as layers.

Layer 0 holds start vertices, and layer `l` the events that such a walk uses as its `l`-th.
The nodes of a layer are ordered as in `by_vertex`, so a window is again one range.
"""

from cython.parallel cimport prange, threadid
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memset

from rrx.native.common.buffers cimport count_ones, ints_at, longs_at, lowest_one, words_at
from rrx.native.common.thresholds cimport threshold
from rrx.native.engine.events cimport Index
from rrx.native.engine.rules cimport Rules, RulesView, Span, may_stand, window
from rrx.native.engine.sweep cimport MANY, Marks
from rrx.native.engine.walks cimport Walks, may_end
from rrx.native.common.watch cimport Watch

import numpy as np

cdef enum:
    TERMS_PER_THREAD = 1 << 11
    NODE_BYTES = 20


cdef class Layer:
    def __init__(self, int64_t size):
        self.size = size
        self.events, self.vertices = np.empty(size, np.int32), np.empty(size, np.int32)
        self.event, self.vertex = ints_at(self.events), ints_at(self.vertices)

    cdef void drop_dead(self, const int32_t *alive_below, int32_t *alive_before) noexcept nogil:
        """Drops terms with no live node below, then nodes with no term; counts what stays."""
        cdef int64_t node, term, first = 0, last, kept = 0, nodes = 0
        cdef Term old
        for node in range(self.size):
            alive_before[node], last = nodes, self.term_start[node + 1]
            for term in range(first, last):
                old = self.terms[term]
                if alive_below[old.begin] < alive_below[old.end]:
                    self.terms[kept] = Term(old.arc, alive_below[old.begin], alive_below[old.end])
                    kept += 1
            first = last
            if kept > self.term_start[nodes]:
                self.event[nodes], self.vertex[nodes] = self.event[node], self.vertex[node]
                nodes += 1
                self.term_start[nodes] = kept
        alive_before[self.size] = nodes
        self.size, self.term_count = nodes, kept

    cdef merge_for(self, Layer above):
        """Joins each node to the next, unless a window of the layer above parts them.

        Only sums over whole windows are read, so this saves rows and changes no value.
        """
        borders = np.zeros(self.size + 1, np.int32)
        cdef int32_t *border = ints_at(borders)
        cdef int64_t node, term
        cdef int32_t nodes = 0
        for term in range(above.term_count):
            border[above.terms[term].begin] = border[above.terms[term].end] = True
        border[0] = 0
        for node in range(self.size):
            if border[node + 1]:
                self.event[nodes], self.vertex[nodes] = self.event[node], self.vertex[node]
                nodes += 1
                self.term_start[nodes] = self.term_start[node + 1]
            border[node + 1] = nodes
        for term in range(above.term_count):
            above.terms[term].begin = border[above.terms[term].begin]
            above.terms[term].end = border[above.terms[term].end]
        self.size = nodes


cdef class Cones:
    cdef Walks walks
    cdef Watch watch
    cdef const Index *index
    cdef const Marks *marks
    cdef const RulesView *rules
    cdef object tables
    cdef uint64_t *chosen  # a bit for each place in `by_vertex`, or each vertex
    cdef int32_t *chosen_before  # each word
    cdef Span *hints  # for each thread and vertex: the last window found
    cdef int threads
    cdef int32_t breadth, first  # the position of layer 0 in the walks
    cdef readonly bint is_whole

    def __init__(self, Walks walks not None, int threads, Watch watch not None):
        self.walks, self.threads, self.watch = walks, threads, watch
        self.index, self.marks = &walks.rules.index, &walks.marks
        words = max(self.index.events, self.index.n) // 64 + 1
        hints = np.zeros(2 * threads * self.index.n, np.int32)
        self.tables = np.zeros(words, np.uint64), np.zeros(words, np.int32), hints
        self.hints = <Span *>ints_at(hints)
        self.chosen, self.chosen_before = words_at(self.tables[0]), ints_at(self.tables[1])

    def build(
        self, Rules rules not None, events, int32_t hops, int64_t memory, int32_t breadth,
        int32_t first=0,
    ):
        """The layers, or None if they need more bytes than `memory`.

        `rules` may be narrower than those of the walks. Events with no walk are left out.
        A node keeps `breadth` arcs at most; `is_whole` then says whether none had more.
        The walks' `first` hops are cut off, so that layer 0 holds the vertices that they lead to.
        """
        cdef Layer layer = Layer(len(events))
        cdef int32_t position
        self.rules, self.breadth, self.first, self.is_whole = &rules.view, breadth, first, True
        layer.events[:], layer.vertices[:] = events, rules.events.heads[events]
        layers = [layer]
        for position in range(hops - 1, first - 1, -1):
            memory -= self.count_terms(layer, position) * sizeof(Term) + layer.size * NODE_BYTES
            if memory < 0:
                return None
            self.find_windows(layer, position)
            layer = self.layer_below(layer, position)
            layers.append(layer)
            self.watch.check()
        layers.reverse()
        alive = np.arange(layer.size + 1, dtype=np.int32)
        for layer in layers[1:]:
            below, alive = alive, np.empty(layer.size + 1, np.int32)
            layer.drop_dead(ints_at(below), ints_at(alive))
        for position in range(1, len(layers) - 2):  # extraction reads the last two node by node
            (<Layer>layers[position]).merge_for(layers[position + 1])
        for layer in layers[1:]:
            layer.events, layer.vertices = layer.events[:layer.size], layer.vertices[:layer.size]
        return layers

    cdef int64_t count_terms(self, Layer layer, int32_t position) except -1:
        cdef const int32_t *arc_start = self.index.arc_start
        cdef const uint8_t *before = self.marks.before
        cdef uint8_t most = min(position, <int32_t>MANY)
        cdef int64_t node, arc, arcs, count = 0
        layer.term_starts = np.zeros(layer.size + 1, np.int64)
        layer.term_start = longs_at(layer.term_starts)
        for node in range(layer.size):
            arcs = 0
            for arc in range(arc_start[layer.event[node]], arc_start[layer.event[node] + 1]):
                arcs += before[arc] <= most
                if arcs > self.breadth:
                    arcs, self.is_whole = self.breadth, False
                    break
            count += arcs
            layer.term_start[node + 1] = count
        layer.term_count = count
        return count

    cdef find_windows(self, Layer layer, int32_t position):
        layer.term_words = np.empty(3 * layer.term_count, np.int32)
        layer.terms = <Term *>ints_at(layer.term_words)
        cdef int threads = self.threads if layer.term_count > threshold(TERMS_PER_THREAD, 0) else 1
        cdef int64_t node
        # No lock: a thread writes only the terms of its own nodes, and its own row of hints.
        for node in prange(layer.size, nogil=True, num_threads=threads, schedule="guided"):
            if not self.watch.expired():
                self.fill_terms(layer, node, position)
        self.watch.check()

    cdef void fill_terms(self, Layer layer, int64_t node, int32_t position) noexcept nogil:
        cdef const Index *index = self.index
        cdef Term *term = layer.terms + layer.term_start[node]
        cdef int32_t event = layer.event[node]
        cdef uint64_t time = index.departure[index.slot[event]]
        cdef int32_t arc, tail
        cdef Span span
        cdef Span *hint = self.hints + <int64_t>threadid() * index.n
        for arc in range(index.arc_start[event], index.arc_start[event + 1]):
            if term == layer.terms + layer.term_start[node + 1]:
                break
            if self.marks.before[arc] > min(position, <int32_t>MANY):
                continue
            tail, span = index.tail[arc], Span(0, 0)
            if may_stand(self.rules, tail, position):
                span = Span(tail, tail + 1)
                if position > self.first:
                    span = hint[tail] = window(index, self.rules, tail, time, hint[tail])
            term[0] = Term(arc, span.begin, span.end)
            term += 1

    cdef Layer layer_below(self, Layer layer, int32_t position):
        """The live nodes in the layer's windows, to which its terms are then made to point."""
        cdef const Index *index = self.index
        cdef int32_t word, place, size = 0, node = 0
        cdef bint inner = position > self.first
        cdef int32_t words = (index.events if inner else index.n) // 64 + 1
        cdef int64_t step
        cdef uint64_t rest
        cdef Term *term
        memset(self.chosen, 0, words * sizeof(uint64_t))
        for step in range(layer.term_count):
            self.choose(layer.terms[step].begin, layer.terms[step].end)
            if step & 0xFFFF == 0xFFFF:
                self.watch.check()
        for word in range(words):
            rest = self.chosen[word] if inner else 0
            while rest:
                place = 64 * word + lowest_one(rest)
                if not may_end(index, self.rules, self.marks, index.by_vertex[place], position):
                    self.chosen[word] ^= rest & -rest
                rest &= rest - 1
            self.chosen_before[word] = size
            if self.chosen[word]:
                size += count_ones(self.chosen[word])
            if word & 0xFFFF == 0xFFFF:
                self.watch.check()
        cdef Layer below = Layer(size)
        for word in range(words):
            rest = self.chosen[word]
            while rest:
                place = 64 * word + lowest_one(rest)
                below.event[node] = index.by_vertex[place] if inner else -1
                below.vertex[node] = index.head[below.event[node]] if inner else place
                node += 1
                rest &= rest - 1
        for step in range(layer.term_count):
            term = layer.terms + step
            term.begin, term.end = self.node_at(term.begin), self.node_at(term.end)
        return below

    cdef inline void choose(self, int32_t begin, int32_t end) noexcept nogil:
        cdef int32_t word
        cdef uint64_t mask = ~0ULL << begin % 64
        for word in range(begin // 64, end // 64):
            self.chosen[word] |= mask
            mask = ~0ULL
        self.chosen[end // 64] |= mask & ~(~0ULL << end % 64)

    cdef inline int32_t node_at(self, int32_t place) noexcept nogil:
        cdef uint64_t earlier = self.chosen[place // 64] & ~(~0ULL << place % 64)
        return self.chosen_before[place // 64] + count_ones(earlier)
