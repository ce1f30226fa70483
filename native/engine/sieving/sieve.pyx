"""Evaluates a cone in the exterior algebra: a non-zero value proves that a walk is a path.

Each arc has a random factor `y` and each vertex a random vector `x` over the labels. A node
holds the sum, over its walks, of the product of their `y` times the wedge of their `x`, which
vanishes if a vertex repeats. After `g` labelled vertices that is a row of C(labels, g) minors.
A vertex's rows are stored as prefix sums, so an arc costs one product a minor whatever Δ is.

To save memory, the last `summed` labels leave the wedge and are sieved as in Thejaswi, Lauri and
Gionis, "Restless reachability problems in temporal graphs": `x` gains the sum of a subset of
them as a scalar, and the results of all 2**summed subsets add up to the same value.
"""

from cython.parallel cimport prange, threadid
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t, uintptr_t
from libc.string cimport memcpy, memset

from rrx.native.common.buffers cimport longs_at, prefetch, words_at
from rrx.native.engine.sieving.cone cimport Layer, Term
from rrx.native.common.mixing cimport draw
from rrx.native.engine.rules cimport Rules, RulesView, who
from rrx.native.common.watch cimport Watch
from rrx.native.common.thresholds cimport threshold

import numpy as np

cdef extern from "engine/sieving/field.h" nogil:
    enum:
        RRX_MOST_TERMS
        RRX_TABLE_LABELS

    ctypedef struct rrx_term:
        const uint64_t *upper
        const uint64_t *lower
        uint64_t factor

    ctypedef struct rrx_field:
        void (*combine)(uint64_t *, const rrx_term *, int, int64_t, int64_t) noexcept nogil
        void (*scale)(uint64_t *, const uint64_t *, uint64_t, int64_t) noexcept nogil
        void (*wedge)(uint64_t *, const uint64_t *, const uint64_t *, int, int) noexcept nogil
        uint64_t (*spin)(uint64_t, int64_t) noexcept nogil

    rrx_field rrx_field_of(int isa)
    void rrx_make_tables()

cdef enum:
    LABEL_LIMIT = 40
    VECTOR = 8  # cells
    CELLS_PER_POLL = 1 << 16
    CELLS_PER_THREAD = 1 << 18
    CELLS_PER_BLOCK = 1 << 17
    NODES_PER_VISIT = 2

MOST_LABELS = LABEL_LIMIT

cdef int64_t choose[LABEL_LIMIT + 1][LABEL_LIMIT + 2]


cdef void make_tables() noexcept:
    cdef int n, k
    rrx_make_tables()
    for n in range(LABEL_LIMIT + 1):
        choose[n][0] = 1
        for k in range(1, n + 1):
            choose[n][k] = choose[n - 1][k - 1] + choose[n - 1][k]


make_tables()


def spin(int isa, int64_t products, int threads):
    """Makes that many products on each thread, with no memory traffic."""
    cdef rrx_field field = rrx_field_of(isa)
    cdef uint64_t total = 0
    cdef int thread
    for thread in prange(threads, nogil=True, num_threads=threads, schedule="static"):
        total += field.spin(draw(1, thread), products)
    return total


cdef inline uint64_t *aligned(uint64_t *cells) noexcept nogil:
    return <uint64_t *>((<uintptr_t>cells + 63) & ~<uintptr_t>63)


cdef class Circuit:
    """A cone with labels on all its vertices, but for an end that cannot repeat anyway."""

    cdef list layers
    cdef Rules owner  # keeps `rules` alive
    cdef const RulesView *rules
    cdef Watch watch
    cdef rrx_field field
    cdef object shade_starts
    cdef const int64_t *shade_start  # the first label of each class
    cdef bint start_labelled, end_labelled
    cdef readonly bint mixed  # more shades than labels: each gets a random vector
    cdef readonly int labels
    cdef int top, summed, wedged
    cdef uint64_t arc_key, vertex_key, shade_key, subset
    cdef uint64_t *rows
    cdef uint64_t *rows_below
    cdef uint64_t *zeros  # a row of them, then two rows of scratch for each thread
    cdef int64_t room  # the cells of each of those
    cdef uint64_t *results

    def __init__(
        self, list layers, Rules rules not None, capacity, bint start_labelled, bint end_labelled,
        int isa, Watch watch not None,
    ):
        self.layers, self.owner, self.rules, self.watch = layers, rules, &rules.view, watch
        self.field, self.top = rrx_field_of(isa), len(layers) - 1
        self.start_labelled, self.end_labelled = start_labelled, end_labelled
        self.labels = start_labelled + self.top - (not end_labelled)
        if not 0 <= self.labels <= LABEL_LIMIT:
            raise ValueError(f"a circuit cannot have {self.labels} labels")
        if capacity is not None:
            self.shade_starts = np.concatenate(([0], np.cumsum(capacity, dtype=np.int64)))
            self.shade_start = longs_at(self.shade_starts)
            self.mixed = self.shade_start[self.rules.class_count] != self.labels

    def memory(self, int summed, int threads):
        """Bytes that `evaluate` takes."""
        self.summed, self.wedged = summed, self.labels - summed
        even, odd, widest = self.cells()
        return 8 * (even + odd + widest * (2 * threads + 1))

    def products(self, int summed):
        """Products of cells that `evaluate` makes for one subset; an upper bound with colours."""
        cdef Layer layer
        cdef int position, grade
        cdef double total = 0
        self.summed, self.wedged = summed, self.labels - summed
        for position in range(1, self.top + 1):
            layer = self.layers[position]
            total += <double>layer.term_count * self.width(position - 1)
            if self.is_labelled(position):
                for grade in range(self.least_grade(position), self.most_grade(position) + 1):
                    total += <double>layer.size * choose[self.wedged][grade] * (
                        grade + (summed > 0)
                    )
        return total

    def evaluate(self, uint64_t key, int summed, subsets, int threads):
        """The value of each node of the last layer, added up over those subsets."""
        cdef Layer layer = self.layers[self.top]
        self.summed, self.wedged = summed, self.labels - summed
        self.arc_key, self.vertex_key, self.shade_key = draw(key, 0), draw(key, 1), draw(key, 2)
        even, odd, widest = self.cells()
        values = np.zeros(layer.size, np.uint64)
        arrays = [np.empty(size + 2 * VECTOR, np.uint64) for size in (even, odd)]
        arrays.append(np.zeros((2 * threads + 1) * widest + VECTOR, np.uint64))
        cdef uint64_t *rows[2]
        rows[0], rows[1] = aligned(words_at(arrays[0])), aligned(words_at(arrays[1]))
        self.zeros, self.results = aligned(words_at(arrays[2])), words_at(values)
        self.room = widest
        cdef int position
        runs = [vertex_runs(each) for each in self.layers]
        for subset in subsets:
            self.subset = subset
            for position in range(self.top + 1):
                self.rows, self.rows_below = rows[position % 2], rows[1 - position % 2]
                self.fill_layer(position, runs[position], threads)
        return values

    cdef fill_layer(self, int position, run_starts, int threads):
        """Goes through time in blocks, so that the rows that a block reads stay in the cache."""
        cdef Layer layer = self.layers[position], below = self.layers[max(position - 1, 0)]
        cdef const int64_t *run_start = longs_at(run_starts)
        cdef int64_t run, last, runs = len(run_starts) - 1
        cdef int64_t blocks = min(
            below.size * self.stride(max(position - 1, 0)) // threshold(CELLS_PER_BLOCK, 1),
            layer.size // (threshold(NODES_PER_VISIT, 1) * max(runs, 1)),
        )
        cdef int32_t limit
        cdef double work = (layer.term_count + 4 * layer.size) * (self.width(position) + 16.0)
        if work < threshold(CELLS_PER_THREAD, 0):
            threads = 1
        limits = [INT32_MAX]
        if blocks > 1:
            sample = np.sort(layer.events[::max(1, layer.size // (16 * blocks))])
            limits = [*sample[len(sample) * np.arange(1, blocks) // blocks], INT32_MAX]
        cursors = run_starts.copy()
        cdef int64_t *cursor = longs_at(cursors)
        # No lock: a run, which is one vertex's nodes, belongs to one thread. That writes the run's
        # rows and its own scratch, and reads the layer below, which is finished.
        for limit in limits:
            for run in prange(runs, nogil=True, num_threads=threads, schedule="guided"):
                last = cursor[run]
                while last < run_start[run + 1] and layer.event[last] < limit:
                    last = last + 1
                if last > cursor[run]:
                    self.fill_nodes(layer, below, position, cursor[run], last)
                    cursor[run] = last
            self.watch.check()

    cdef cells(self):
        """For the even layers, for the odd ones, and for one padded row."""
        cdef int position
        sizes, widest = [0, 0], 1
        for position in range(self.top):
            size = (<Layer>self.layers[position]).size * <object>self.stride(position)
            sizes[position % 2] = max(sizes[position % 2], size)
            widest = max(widest, self.width(position))
        return sizes[0], sizes[1], (widest // VECTOR + 3) * VECTOR

    cdef inline bint is_labelled(self, int position) noexcept nogil:
        return (position > 0 or self.start_labelled) and (position < self.top or self.end_labelled)

    cdef inline int least_grade(self, int position) noexcept nogil:
        return max(0, min(position + self.start_labelled, self.labels) - self.summed)

    cdef inline int most_grade(self, int position) noexcept nogil:
        return min(position + self.start_labelled, self.wedged)

    cdef inline int64_t width(self, int position) noexcept nogil:
        """A row holds its grades one after another."""
        cdef int64_t cells = 0
        cdef int grade
        for grade in range(self.least_grade(position), self.most_grade(position) + 1):
            cells += choose[self.wedged][grade]
        return cells

    cdef inline int64_t stride(self, int position) noexcept nogil:
        cdef int64_t cells = self.width(position)
        return cells if cells <= VECTOR // 2 else (cells + VECTOR - 1) // VECTOR * VECTOR

    cdef void fill_nodes(
        self, Layer layer, Layer below, int position, int64_t first, int64_t last
    ) noexcept nogil:
        """Computes the nodes `first:last`, which belong to one vertex."""
        cdef uint64_t x[LABEL_LIMIT + VECTOR]
        cdef uint64_t *rows = self.rows
        cdef uint64_t *inflow = self.zeros + self.room * (1 + 2 * threadid())
        cdef uint64_t *prefix = inflow + self.room
        cdef int64_t node, width = self.width(position), stride = self.stride(position)
        cdef int64_t width_below = self.width(max(position - 1, 0))
        cdef int64_t stride_below = self.stride(max(position - 1, 0))
        cdef bint labelled = self.is_labelled(position)
        cdef uint64_t scalar = self.vector_of(layer.vertex[first], x) if labelled else 0
        if position < self.top and first and layer.vertex[first - 1] == layer.vertex[first]:
            memcpy(prefix, rows + (first - 1) * stride, 8 * width)
        else:
            memset(prefix, 0, 8 * width)
        for node in range(first, last):
            if (node & 63 == 0 or width > 256) and self.watch.expired():
                return
            if position:
                self.gather(layer, below, node, inflow, self.rows_below, width_below, stride_below)
            else:  # any constant will do, if it is not 0 in any byte
                inflow[0] = 0x0101010101010101ULL
            if labelled:
                self.multiply(prefix, inflow, x, scalar, position)
            else:
                prefix[0] ^= inflow[0]
            if position == self.top:
                self.results[node] ^= prefix[0]
                prefix[0] = 0
            else:
                memcpy(rows + node * stride, prefix, 8 * width)

    cdef inline void gather(
        self, Layer layer, Layer below, int64_t node, uint64_t *inflow, const uint64_t *rows,
        int64_t width, int64_t stride,
    ) noexcept nogil:
        """The sum over the node's arcs of `y` times the tail's window."""
        cdef rrx_term terms[RRX_MOST_TERMS]
        cdef const Term *term
        cdef int64_t step, begin, end, last = layer.term_start[node + 1]
        cdef int count = 0
        memset(inflow, 0, 8 * stride)
        for step in range(layer.term_start[node], last):
            term = layer.terms + step
            if step + 4 < layer.term_count:
                prefetch(rows + (term[4].end - 1) * stride)
                prefetch(below.vertex + term[4].begin)
            terms[count] = rrx_term(
                rows + (term.end - 1) * stride, self.zeros, draw(self.arc_key, term.arc)
            )
            if term.begin and below.vertex[term.begin - 1] == below.vertex[term.begin]:
                terms[count].lower = rows + (term.begin - 1) * stride
            count += 1
            if count == RRX_MOST_TERMS or step == last - 1:
                end = 0
                while end < width:
                    begin, end = end, min(width, end + CELLS_PER_POLL)
                    self.field.combine(inflow, terms, count, begin, end)
                    if width > 1024 and self.watch.expired():
                        return
                count = 0

    cdef inline void multiply(
        self, uint64_t *out, const uint64_t *row, const uint64_t *x, uint64_t scalar, int position
    ) noexcept nogil:
        """out += row ∧ (x + scalar), where `row` belongs to the position before."""
        cdef int grade, least = self.least_grade(position), most = self.most_grade(position)
        cdef int least_below = max(0, position + self.start_labelled - 1 - self.summed)
        cdef int most_below = min(position + self.start_labelled - 1, self.wedged)
        for grade in range(least, most + 1):
            if grade > least_below:
                self.wedge(out, row, x, self.wedged, grade)
                row += choose[self.wedged][grade - 1]
            if scalar and grade <= most_below:
                self.field.scale(out, row, scalar, choose[self.wedged][grade])
            out += choose[self.wedged][grade]

    cdef void wedge(
        self, uint64_t *out, const uint64_t *row, const uint64_t *x, int labels, int grade
    ) noexcept nogil:
        """The subsets without the last label come first in a row, so large wedges split."""
        if labels <= RRX_TABLE_LABELS:
            self.field.wedge(out, row, x, labels, grade)
            return
        cdef int64_t without = choose[labels - 1][grade]
        cdef int64_t row_without = choose[labels - 1][grade - 1]
        if without > CELLS_PER_POLL and self.watch.expired():
            return
        if without:
            self.wedge(out, row, x, labels - 1, grade)
        if x[labels - 1]:
            self.field.scale(out + without, row, x[labels - 1], row_without)
        if grade > 1:
            self.wedge(out + without, row + row_without, x, labels - 1, grade - 1)

    cdef uint64_t vector_of(self, int32_t copy, uint64_t *x) noexcept nogil:
        """Fills `x`, and returns its sum over the current subset of the summed labels."""
        cdef const RulesView *rules = self.rules
        cdef int32_t vertex = who(rules, copy)
        cdef uint64_t key = draw(self.vertex_key, vertex), scalar = 0
        cdef uint64_t shade_vector[LABEL_LIMIT]
        cdef int64_t option, shade
        cdef int label
        memset(x, 0, 8 * (LABEL_LIMIT + VECTOR))
        if self.shade_start == NULL:
            for label in range(self.labels):
                x[label] = draw(key, label)
        else:
            for option in range(rules.class_start[vertex], rules.class_start[vertex + 1]):
                for shade in range(
                    self.shade_start[rules.classes[option]],
                    self.shade_start[rules.classes[option] + 1]
                ):
                    if not self.mixed:
                        x[shade] = draw(key, shade)
                        continue
                    for label in range(self.labels):
                        shade_vector[label] = draw(self.shade_key, shade * LABEL_LIMIT + label)
                    self.field.scale(x, shade_vector, draw(key, shade), self.labels)
        for label in range(self.summed):
            if self.subset >> label & 1:
                scalar ^= x[self.wedged + label]
        return scalar


cdef vertex_runs(Layer layer):
    """Where each vertex's nodes begin, then their number."""
    starts = np.empty(layer.size + 1, np.int64)
    cdef int64_t *start = longs_at(starts)
    cdef int64_t node, runs = 0
    for node in range(layer.size):
        if node == 0 or layer.vertex[node] != layer.vertex[node - 1]:
            start[runs] = node
            runs += 1
    start[runs] = layer.size
    return starts[:runs + 1]
