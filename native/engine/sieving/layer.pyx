"""The layers of a cone, and what shrinks them once they are listed.

A walk that goes straight back to the vertex it came from adds nothing to a value, and such walks
are most of a sparse cone. One pass up and one down keep only the terms that lie on some other walk.
Invariant: but for `thin`, no step changes a value of the last layer, or drops one that is not 0.
"""

from cpython.bytearray cimport PyByteArray_AS_STRING
from libc.stdint cimport UINT64_MAX, uint64_t

from rrx.native.common.buffers cimport ints_at
from rrx.native.engine.rules cimport Span, original

import numpy as np


cdef struct Reach:  # of some windows
    int32_t end, head  # the furthest end, and the vertex that it leads to
    int32_t other_end  # the furthest of those that lead to another


cdef struct Survivor:
    int32_t before  # for each node as it was: the live ones before it
    int32_t sole_tail  # for each live node: the vertex from which all its walks come
    int32_t alike_from  # and the first of the live nodes up to it that all have that `sole_tail`


cdef inline void extend(Reach *reach, int32_t end, int32_t head) noexcept nogil:
    if head != reach.head:
        reach.other_end = max(reach.other_end, min(end, reach.end))
    if end > reach.end:
        reach.end, reach.head = end, head


cdef inline void *start_of(bytearray table) noexcept:
    """A `bytearray` is zeroed, and for a small cone much quicker to make than NumPy's array."""
    return PyByteArray_AS_STRING(table)


cdef class Layer:
    def __init__(self, int64_t size):
        self.size = size
        self.events, self.vertices = np.empty(size, np.int32), np.empty(size, np.int32)
        self.sole_vertices = bytearray(size * sizeof(int32_t))
        self.event, self.vertex = ints_at(self.events), ints_at(self.vertices)
        self.sole_next = <int32_t *>start_of(self.sole_vertices)

    cdef find_sole_next(self, Layer above, const RulesView *rules):
        """Fills `sole_next` from the windows of the layer above; None: this is the last."""
        cdef int64_t node
        if above is None:
            for node in range(self.size):
                self.sole_next[node] = SEVERAL
            return
        table = bytearray((self.size + 1) * sizeof(Reach))
        cdef Reach *beginning_at = <Reach *>start_of(table)
        cdef Reach reach = Reach(0, 0, 0)
        cdef const Term *term
        cdef int32_t head
        for node in range(above.size):
            head = original(rules, above.vertex[node])
            for term in above.terms[above.term_start[node]:above.term_start[node + 1]]:
                extend(beginning_at + term.begin, term.end, head)
        for node in range(self.size):
            extend(&reach, beginning_at[node].end, beginning_at[node].head)
            reach.other_end = max(reach.other_end, beginning_at[node].other_end)
            head = reach.head if reach.end > node else NOBODY
            self.sole_next[node] = SEVERAL if reach.other_end > node else head


cdef bint finish(list layers, const RulesView *rules, const Thinning *thinning, watch) except -1:
    """Makes listed layers ready to be evaluated; unless `thinning` is NULL, a part of them.

    Returns whether that part is not all.
    """
    cdef bint thinned = False
    cdef Layer layer
    cdef int position, top = len(layers) - 1
    drop_dead(layers, rules, watch)
    for position in range(top - 1, 0, -1):
        layer = layers[position]
        layer.find_sole_next(layers[position + 1], rules)
        empty_unread(layer, layers[position - 1], rules)
        if thinning != NULL:
            thinned |= thin(layer, layers[position - 1], rules, thinning, position - 1)
        watch.check()
    drop_dead(layers, rules, watch)
    for position in range(top):  # extraction reads the last two node by node
        link(layers[position], layers[position + 1], 0 < position < top - 1)
        watch.check()
    for layer in layers[1:]:
        layer.events, layer.vertices = layer.events[:layer.size], layer.vertices[:layer.size]
        layer.sole_vertices, layer.sole_next = None, NULL
    return thinned


def want_only(list layers, wanted):
    """Limits the evaluation to those nodes of the last layer; the others count as 0."""
    cdef Layer layer, above = layers[len(layers) - 1]
    cdef const Term *term
    cdef int32_t *length  # of the longest wanted window that ends with each node
    cdef int64_t node
    cdef int32_t left
    if len(wanted) != above.size:
        raise ValueError("expected one flag for each node of the last layer")
    above.idlers = bytearray(np.logical_not(wanted).tobytes())
    above.idle = <uint8_t *>start_of(above.idlers)
    for layer in layers[len(layers) - 2::-1]:
        table, layer.idlers = bytearray(layer.size * sizeof(int32_t)), bytearray(layer.size)
        length, layer.idle = <int32_t *>start_of(table), <uint8_t *>start_of(layer.idlers)
        for node in range(above.size):
            if not above.idle[node]:
                for term in above.terms[above.term_start[node]:above.term_start[node + 1]]:
                    length[term.end - 1] = max(length[term.end - 1], term.end - term.begin)
        left = 0
        for node in range(layer.size - 1, -1, -1):
            left = max(left - 1, length[node]) if layer.continues[node + 1] else length[node]
            layer.idle[node] = not left
        above = layer


cdef drop_dead(list layers, const RulesView *rules, watch):
    cdef Layer layer = layers[0]
    cdef int64_t node
    cdef int64_t room = max([each.size for each in layers]) + 1
    tables = np.empty(2 * room * sizeof(Survivor) // 4, np.int32)
    cdef Survivor *below = <Survivor *>ints_at(tables)
    cdef Survivor *here = below + room
    for node in range(layer.size + 1):
        below[node] = Survivor(node, NOBODY, 0)
    for position in range(1, len(layers)):
        keep_live(layers[position], here, layers[position - 1], below, rules)
        below, here = here, below
        watch.check()


cdef void keep_live(
    Layer layer, Survivor *here, Layer lower, const Survivor *below, const RulesView *rules
) noexcept nogil:
    """Drops the terms whose live nodes below all come from their head, then nodes with no term."""
    cdef int64_t node, step, first = 0, last, kept = 0, nodes = 0
    cdef int32_t head, tail, sole, begin, end
    for node in range(layer.size):
        here[node].before, last = nodes, layer.term_start[node + 1]
        head, sole = original(rules, layer.vertex[node]), NOBODY
        for step in range(first, last):
            begin, end = below[layer.terms[step].begin].before, below[layer.terms[step].end].before
            if begin == end:
                continue
            if below[end - 1].sole_tail == head and below[end - 1].alike_from <= begin:
                continue
            tail = original(rules, lower.vertex[begin])
            sole = tail if sole == NOBODY or sole == tail else SEVERAL
            layer.terms[kept] = Term(layer.terms[step].arc, begin, end)
            kept += 1
        first = last
        if sole == NOBODY:
            continue
        layer.event[nodes], layer.vertex[nodes] = layer.event[node], layer.vertex[node]
        here[nodes].sole_tail, here[nodes].alike_from = sole, nodes
        if nodes and here[nodes - 1].sole_tail == sole:
            here[nodes].alike_from = here[nodes - 1].alike_from
        nodes += 1
        layer.term_start[nodes] = kept
    here[layer.size].before = nodes
    layer.size, layer.term_count = nodes, kept


cdef void empty_unread(Layer layer, Layer lower, const RulesView *rules) noexcept nogil:
    """Empties the terms whose walks go on to no vertex but their tail."""
    cdef int64_t node
    cdef int32_t sole
    cdef Term *term
    for node in range(layer.size):
        sole = layer.sole_next[node]
        if sole != SEVERAL:
            for term in layer.terms[layer.term_start[node]:layer.term_start[node + 1]]:
                if sole == NOBODY or sole == original(rules, lower.vertex[term.begin]):
                    term.begin = term.end = 0


cdef bint thin(
    Layer layer, Layer lower, const RulesView *rules, const Thinning *thinning, int32_t position
) noexcept nogil:
    """Leaves each node the terms whose tails rank first, and the start of their windows."""
    cdef int64_t node, step, count
    cdef uint64_t bar, least, choice
    cdef Term *terms
    cdef bint thinned = False
    cdef int32_t kept
    for node in range(layer.size):
        terms, bar = layer.terms + layer.term_start[node], 0
        count = layer.term_start[node + 1] - layer.term_start[node]
        for _ in range(thinning.breadth):
            least = UINT64_MAX - 1
            for step in range(count):
                choice = choice_of(terms, step, lower, rules, thinning, position)
                least = min(least, choice) if choice >= bar else least
            bar = least + 1
        for step in range(count):
            choice = choice_of(terms, step, lower, rules, thinning, position)
            kept = thinning.depth if choice < bar else 0
            if terms[step].end - terms[step].begin > kept:
                terms[step].end, thinned = terms[step].begin + kept, True
    return thinned


cdef inline uint64_t choice_of(
    const Term *terms, int64_t step, Layer lower, const RulesView *rules, const Thinning *thinning,
    int32_t position,
) noexcept nogil:
    if terms[step].begin == terms[step].end:
        return UINT64_MAX
    cdef int32_t first = original(rules, lower.vertex[terms[step].begin])
    cdef uint64_t rank = rank_of(thinning, first, position)
    return rank << 32 | <uint64_t>step


cdef link(Layer layer, Layer above, bint merges):
    """Fits the rows to the windows of the layer above.

    Only sums over whole windows are read. So a prefix sum can start afresh where no window
    spans, and, with `merges`, nodes that no window parts can be one.
    """
    marks = bytearray((layer.size + 1) * sizeof(Span))
    layer.continuations = bytearray(layer.size + 1)
    layer.continues = <uint8_t *>start_of(layer.continuations)
    # For the border before each node: the furthest end of a window that begins there, and
    # whether one ends there. The second then becomes the number of merged nodes before it.
    cdef Span *border = <Span *>start_of(marks)
    cdef int64_t node
    cdef int32_t nodes = 0, reach = 0
    cdef Term *term
    for term in above.terms[:above.term_count]:
        border[term.begin].begin = max(border[term.begin].begin, term.end)
        border[term.end].end = True
    for node in range(layer.size):
        reach = max(reach, border[node].begin)
        if border[node + 1].begin or border[node + 1].end or not merges:
            if merges:
                layer.event[nodes], layer.vertex[nodes] = layer.event[node], layer.vertex[node]
                layer.term_start[nodes + 1] = layer.term_start[node + 1]
            nodes += 1
            layer.continues[nodes] = reach > node + 1
        border[node + 1].end = nodes
    for term in above.terms[:above.term_count]:
        term.begin, term.end = border[term.begin].end, border[term.end].end
        term.begin *= layer.continues[term.begin]
    layer.size = nodes
