"""The cone of some events: all walks of just `hops` arcs that end with them, as layers.

Layer 0 holds start vertices, and layer `l` the events that such a walk uses as its `l`-th. Layers
are listed from the last down, each from the windows of the one above, without the arcs that could
only lead straight back. layer.pyx then clears them of dead ends.
Invariant: the nodes of a layer are ordered as in `by_vertex`, so a window is again one range.

A *thin* cone keeps a few arcs a node and a few events a window. Each layer prefers other vertices,
so that few of the walks kept repeat one. All its nodes prefer the same, so that the layer is small.
"""

cimport cython
from cython.parallel cimport prange, threadid
from libc.stdint cimport INT32_MAX, UINT32_MAX, UINT64_MAX, int32_t, int64_t, uint32_t, uint64_t

from rrx.native.common.buffers cimport (
    count_ones, ints_at, longs_at, lowest_one, prefetch, words_at
)
from rrx.native.common.thresholds cimport threshold
from rrx.native.common.watch cimport Watch
from rrx.native.engine.events cimport Index
from rrx.native.engine.rules cimport Rules, RulesView, Span, may_stand, original, window
from rrx.native.engine.sieving.layer cimport Layer, Term, Thinning, finish, rank_of
from rrx.native.engine.sieving.places cimport (
    Places, add_places, clear_places, list_words, places_before, places_up_to
)
from rrx.native.engine.sweep cimport MANY, Marks
from rrx.native.engine.walks cimport Walks, may_end

import numpy as np

cdef enum:
    STEPS_PER_THREAD = 1 << 14  # fewer steps of a few nanoseconds do not repay a barrier
    STEPS_PER_WINDOW = 16
    NODES_PER_PIECE = 1 << 6
    NODE_BYTES = 25
    MOST_MEMOS = 1 << 13  # for each thread
    MOST_PROBES = 32  # in a window of a thin cone
    TRIES_PER_TERM = 4  # arcs whose windows a thin cone looks at


cdef struct Memo:
    uint64_t key  # a tail and one more than a slot
    Span window  # theirs
    Span hint  # the last window of any vertex with the memo's number as its low bits


@cython.final
cdef class Cones:
    cdef Walks walks
    cdef Watch watch
    cdef const Index *index
    cdef const Marks *marks
    cdef const RulesView *rules
    cdef object tables
    cdef Places chosen  # places in `by_vertex`, or vertices
    cdef Memo *memos  # for each thread: the same windows are asked for in many layers and cones
    cdef int64_t memo_count
    cdef int threads
    cdef Thinning thinning
    cdef bint lists_thinly
    cdef int32_t first  # the position of layer 0 in the walks
    cdef readonly bint is_whole  # of the last cone, as is the next
    cdef readonly int64_t listed_bytes

    def __init__(self, Walks walks not None, int threads, Watch watch not None):
        self.walks, self.threads, self.watch = walks, threads, watch
        self.index, self.marks = &walks.rules.index, &walks.marks
        words = max(self.index.events, self.index.n) // 64 + 1
        self.memo_count = min(threshold(MOST_MEMOS, 4), 1 << int(self.index.events).bit_length())
        self.tables = bits, touched, before, listed, memos = (
            np.zeros(words, np.uint64), np.zeros(words // 64 + 1, np.uint64),
            np.empty(words, np.int32), np.empty(words, np.int32),
            np.zeros(threads * self.memo_count * sizeof(Memo) // 8, np.uint64),
        )
        self.chosen = Places(
            words_at(bits), words_at(touched), ints_at(before), ints_at(listed), len(touched)
        )
        self.memos = <Memo *>words_at(memos)

    def build(
        self, Rules rules not None, events, int32_t hops, int64_t memory, thinning,
        int32_t first=0,
    ):
        """The layers, or None if they need more bytes than `memory`.

        `rules` may be narrower than those of the walks. Events with no walk are left out.
        `thinning` is None, or asks for a thin cone: its arcs a node, its events a window, a number
        that changes the vertices preferred, and whether to list the whole first, which spares the
        thin cone all dead ends. `is_whole` says whether it surely lost nothing.
        The walks' `first` hops are cut off, so that layer 0 holds the vertices that they lead to.
        """
        cdef Layer layer = Layer(len(events))
        cdef int32_t position
        breadth, depth, turn, late = thinning or (INT32_MAX, INT32_MAX, 0, False)
        self.rules, self.first, self.is_whole = &rules.view, first, True
        self.thinning = Thinning(breadth, depth, turn, UINT32_MAX // max(hops, 1))
        self.lists_thinly = thinning is not None and not late
        layer.events[:], layer.vertices[:] = events, rules.events.heads[events]
        layers, self.listed_bytes = [layer], 0
        cdef Layer above = None
        for position in range(hops - 1, first - 1, -1):
            layer.find_sole_next(above, self.rules)
            self.count_terms(layer, position)
            self.listed_bytes += layer.term_count * sizeof(Term) + layer.size * NODE_BYTES
            if self.listed_bytes > memory:
                return None
            self.find_windows(layer, position)
            above, layer = layer, self.layer_below(layer, position)
            layers.append(layer)
        layers.reverse()
        if finish(layers, self.rules, &self.thinning if late else NULL, self.watch):
            self.is_whole = False
        return layers

    cdef int threads_for(self, int64_t steps) noexcept:
        return self.threads if steps > threshold(STEPS_PER_THREAD, 0) else 1

    cdef count_terms(self, Layer layer, int32_t position):
        cdef int64_t node
        cdef int threads = self.threads_for(8 * layer.size)
        layer.term_starts = np.zeros(layer.size + 1, np.int64)
        layer.term_start = longs_at(layer.term_starts)
        # No lock: a thread writes only the counts of its own nodes.
        for node in prange(layer.size, nogil=True, num_threads=threads, schedule="static"):
            if node + 16 < layer.size:
                prefetch(self.index.arc_start + layer.event[node + 16])
                prefetch(self.marks.before + self.index.arc_start[layer.event[node + 8]])
                prefetch(self.index.tail + self.index.arc_start[layer.event[node + 8]])
            layer.term_start[node + 1] = self.usable_arcs(layer, node, position)
        for node in range(layer.size):
            layer.term_start[node + 1] += layer.term_start[node]
        layer.term_count = layer.term_start[layer.size]

    cdef inline int32_t usable_arcs(
        self, Layer layer, int64_t node, int32_t position
    ) noexcept nogil:
        cdef int32_t arc, count = 0, event = layer.event[node]
        for arc in range(self.index.arc_start[event], self.index.arc_start[event + 1]):
            count += self.is_usable(arc, position, layer.sole_next[node])
            if self.lists_thinly and count == self.thinning.breadth:
                break
        return count

    cdef inline bint is_usable(
        self, int32_t arc, int32_t position, int32_t sole_next
    ) noexcept nogil:
        return (self.marks.before[arc] <= min(position, <int32_t>MANY)) & (
            original(self.rules, self.index.tail[arc]) != sole_next
        )

    cdef find_windows(self, Layer layer, int32_t position):
        """Fills in the layer's terms, with places for nodes, and chooses those places."""
        layer.term_words = np.empty(3 * layer.term_count, np.int32)
        layer.terms = <Term *>ints_at(layer.term_words)
        cdef int threads = self.threads_for(STEPS_PER_WINDOW * layer.term_count), thinned = 0
        cdef int64_t piece, size = threshold(NODES_PER_PIECE, 1)
        clear_places(&self.chosen)
        # No lock: a thread writes only the terms of its own nodes and its own memos, which no
        # window depends on. `add_places` is atomic.
        for piece in prange(
            (layer.size + size - 1) // size, nogil=True, num_threads=threads, schedule="dynamic"
        ):
            if not self.watch.expired():
                thinned |= self.fill_piece(
                    layer, piece * size, min((piece + 1) * size, layer.size), position
                )
        self.watch.check()
        self.is_whole &= not thinned

    cdef bint fill_piece(
        self, Layer layer, int64_t first, int64_t last, int32_t position
    ) noexcept nogil:
        """Returns whether anything may have been left out."""
        cdef const Index *index = self.index
        cdef Memo *memos = self.memos + threadid() * self.memo_count
        cdef Term *term
        cdef Span span
        cdef int64_t node
        cdef int32_t arc, event
        cdef bint thinned = False
        for node in range(first, last):
            if node + 8 < layer.size:
                prefetch(index.arc_start + layer.event[node + 8])
                prefetch(index.slot + layer.event[node + 8])
                prefetch(index.tail + index.arc_start[layer.event[node + 4]])
                prefetch(self.marks.before + index.arc_start[layer.event[node + 4]])
            if self.lists_thinly:
                thinned = self.fill_thinly(layer, node, position, memos, thinned)
                continue
            term, event = layer.terms + layer.term_start[node], layer.event[node]
            for arc in range(index.arc_start[event], index.arc_start[event + 1]):
                if self.is_usable(arc, position, layer.sole_next[node]):
                    span = self.window_of(arc, index.slot[event], position, memos)
                    add_places(&self.chosen, span.begin, span.end)
                    term[0] = Term(arc, span.begin, span.end)
                    term += 1
        return thinned

    cdef inline Span window_of(
        self, int32_t arc, int32_t slot, int32_t position, Memo *memos
    ) noexcept nogil:
        cdef int32_t tail = self.index.tail[arc]
        if not may_stand(self.rules, tail, position):
            return Span(0, 0)
        if position == self.first:
            return Span(tail, tail + 1)
        cdef uint64_t key = <uint64_t>tail << 32 | <uint32_t>(slot + 1)
        cdef Memo *memo = memos + ((0x9E3779B9U * <uint32_t>tail + slot) & (self.memo_count - 1))
        cdef Span *hint = &memos[tail & (self.memo_count - 1)].hint
        if memo.key != key:
            hint[0] = window(self.index, self.rules, tail, self.index.departure[slot], hint[0])
            memo.key, memo.window = key, hint[0]
        return memo.window

    cdef bint fill_thinly(
        self, Layer layer, int64_t node, int32_t position, Memo *memos, bint thinned
    ) noexcept nogil:
        """Takes the arcs in the layer's order of preference, and skips those that lead nowhere."""
        cdef const Index *index = self.index
        cdef Term *term = layer.terms + layer.term_start[node]
        cdef Term *end = layer.terms + layer.term_start[node + 1]
        cdef int32_t event = layer.event[node]
        cdef uint64_t choice = self.next_choice(layer, node, position, 0)
        cdef int64_t tries = TRIES_PER_TERM * (end - term)
        cdef Span span
        while term < end and choice < UINT64_MAX and tries:
            span = self.window_of(<int32_t>choice, index.slot[event], position, memos)
            if position > self.first:
                thinned = self.narrow(&span, position, thinned)
            if span.begin < span.end:
                add_places(&self.chosen, span.begin, span.end)
                term[0] = Term(<int32_t>choice, span.begin, span.end)
                term += 1
            if term < end or not thinned:
                choice = self.next_choice(layer, node, position, choice + 1)
            tries -= 1
        while term < end:
            term[0] = Term(0, 0, 0)
            term += 1
        return thinned or choice < UINT64_MAX

    cdef inline uint64_t next_choice(
        self, Layer layer, int64_t node, int32_t position, uint64_t least
    ) noexcept nogil:
        """The least usable (rank, arc) from `least` on."""
        cdef uint32_t rank
        cdef uint64_t choice, barred, best = UINT64_MAX
        cdef int32_t arc, event = layer.event[node], sole_next = layer.sole_next[node]
        for arc in range(self.index.arc_start[event], self.index.arc_start[event + 1]):
            rank = rank_of(&self.thinning, original(self.rules, self.index.tail[arc]), position)
            choice = <uint64_t>rank << 32 | <uint32_t>arc
            barred = (choice < least) | (not self.is_usable(arc, position, sole_next))
            best = min(best, choice | -barred)  # with no branch to mispredict
        return best

    cdef inline bint narrow(self, Span *span, int32_t position, bint thinned) noexcept nogil:
        """Ends the window after its first `depth` live events, unless they are slow to come.

        The earliest lead furthest from the candidate, in time and so among the vertices.
        """
        cdef int32_t event, place = 0, live = 0, end = span.end
        for place in range(span.begin, span.begin + min(end - span.begin, MOST_PROBES)):
            event = self.index.by_vertex[place]
            if not may_end(self.index, self.rules, self.marks, event, position):
                span.begin += not live
                continue
            live += 1
            if live == self.thinning.depth:
                span.end = place + 1
            if live >= self.thinning.depth + (not thinned):
                return True
        return thinned or (span.end < end and place + 1 < end)

    cdef Layer layer_below(self, Layer layer, int32_t position):
        """The live nodes among the chosen places, to which the layer's terms are made to point."""
        cdef Places *chosen = &self.chosen
        cdef int64_t step, words = list_words(chosen)
        cdef int32_t word, size = 0
        cdef int threads = self.threads_for(layer.term_count + STEPS_PER_WINDOW * words)
        cdef Term *term
        if position > self.first:
            # No lock: a word of the set belongs to one thread.
            for step in prange(words, nogil=True, num_threads=threads, schedule="guided"):
                self.keep_live(chosen.words[step], position)
        for word in chosen.words[:words]:
            chosen.before[word] = size
            size += count_ones(chosen.bits[word])
        self.watch.check()
        cdef Layer below = Layer(size)
        # No lock: the set is finished, and each node and each term has one writer.
        for step in prange(words, nogil=True, num_threads=threads, schedule="guided"):
            self.list_nodes(below, chosen.words[step], position)
        for step in prange(layer.term_count, nogil=True, num_threads=threads, schedule="static"):
            term = layer.terms + step
            if term.begin < term.end:
                term.begin = places_before(chosen, term.begin)
                term.end = places_up_to(chosen, term.end - 1)
            else:
                term.begin = term.end = 0
        self.watch.check()
        return below

    cdef void keep_live(self, int32_t word, int32_t position) noexcept nogil:
        cdef const int32_t *events = self.index.by_vertex + 64 * word
        cdef uint64_t dead = 0, rest = self.chosen.bits[word]
        cdef int bit
        while rest:
            bit = lowest_one(rest)
            dead |= <uint64_t>(
                not may_end(self.index, self.rules, self.marks, events[bit], position)
            ) << bit
            rest &= rest - 1
        self.chosen.bits[word] ^= dead

    cdef void list_nodes(self, Layer below, int32_t word, int32_t position) noexcept nogil:
        cdef int32_t place, node = self.chosen.before[word]
        cdef uint64_t rest = self.chosen.bits[word]
        cdef bint inner = position > self.first
        while rest:
            place = 64 * word + lowest_one(rest)
            below.event[node] = self.index.by_vertex[place] if inner else -1
            below.vertex[node] = self.index.head[below.event[node]] if inner else place
            node += 1
            rest &= rest - 1
