"""Evaluates a cone in the exterior algebra: a non-zero value proves that a walk is a path.

Each arc has a random factor `y` and each vertex a random vector `x` of K dimensions. A node's value
is the sum, over its walks, of the product of their `y` times the wedge of their `x`, which vanishes
if a vertex repeats. After `g` vertices that count, it is a row of C(K, g) minors.
Invariant: a node's row holds its value plus the row before, if it `continues` that. So a window is
the difference of two rows, and an arc costs one product a minor whatever Δ is.
A node of value 0 keeps no row of its own, and a window of such nodes costs nothing.

To save memory, the last `summed` dimensions leave the wedge and are sieved as in Thejaswi, Lauri
and Gionis, "Restless reachability problems in temporal graphs": `x` gains the sum of a subset of
them as a scalar, and the results of all 2**summed subsets add up to the same value.
"""

cimport cython
from cython.parallel cimport prange, threadid
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t, uintptr_t
from libc.string cimport memset

from rrx.native.common.buffers cimport ints_at, longs_at, prefetch, words_at
from rrx.native.engine.sieving.layer cimport Layer, Term
from rrx.native.common.mixing cimport draw
from rrx.native.engine.rules cimport Rules, RulesView, original
from rrx.native.common.watch cimport Watch
from rrx.native.common.thresholds cimport threshold

import numpy as np

cdef extern from "engine/sieving/field/field.h" nogil:
    enum:
        RRX_TABLE_DIMENSIONS

    ctypedef struct rrx_term:
        const uint64_t *upper
        const uint64_t *lower
        uint64_t factor

    ctypedef struct rrx_multiple:
        const uint64_t *row
        uint64_t factor

    ctypedef struct rrx_sum:
        uint64_t *out
        const uint64_t *base
        const uint64_t *x
        rrx_multiple *multiples

    ctypedef struct rrx_field:
        void (*combine)(uint64_t *, const rrx_term *, int, int64_t, int64_t, bint) noexcept nogil
        void (*wedge)(const rrx_sum *, int, int64_t, const uint64_t *, int, int) noexcept nogil
        uint64_t (*spin)(uint64_t, int64_t) noexcept nogil

    rrx_field rrx_field_of(int isa)
    void rrx_make_tables()

cdef enum:
    DIMENSION_LIMIT = 40
    VECTOR = 8  # words
    MOST_TERMS = 16  # that one reduction serves
    WORDS_PER_POLL = 1 << 16
    WORDS_PER_THREAD = 1 << 18
    WORDS_PER_BLOCK = 1 << 20
    NODES_PER_VISIT = 2
    PIECES_PER_THREAD = 32

cdef int64_t choose[DIMENSION_LIMIT + 1][DIMENSION_LIMIT + 2]


cdef void make_tables() noexcept:
    cdef int n, k
    rrx_make_tables()
    for n in range(DIMENSION_LIMIT + 1):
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


cdef inline uint64_t *aligned(uint64_t *words) noexcept nogil:
    return <uint64_t *>((<uintptr_t>words + 63) & ~<uintptr_t>63)


cdef inline bint differs(const uint64_t *row, const uint64_t *base, int64_t width) noexcept nogil:
    cdef int64_t word
    for word in range(width):
        if row[word] != (0 if base == NULL else base[word]):
            return True
    return False


cdef struct Rows:
    uint64_t *words
    int32_t *holders  # at `node + 1`: one more than the node that holds its row; 0: all zeros
    int64_t width, stride, wedge_products
    int position, least_grade, most_grade


cdef inline const uint64_t *row_of(const Rows *rows, int32_t holder) noexcept nogil:
    return rows.words + (holder - 1) * rows.stride if holder else NULL


@cython.final
cdef class Circuit:
    """A cone with a dimension for each vertex that *counts*: all but an end that cannot repeat."""

    cdef list layers
    cdef Rules owner  # keeps `rules` alive
    cdef const RulesView *rules
    cdef Watch watch
    cdef rrx_field field
    cdef object shade_starts
    cdef const int64_t *shade_start  # the first dimension of each class
    cdef bint start_counts, end_counts
    cdef readonly bint mixed  # more shades than dimensions: each gets a random vector
    cdef readonly int dimensions
    cdef readonly int64_t products_made  # by the last `evaluate`; an upper bound with colours
    cdef int top, summed, wedged
    cdef uint64_t arc_key, vertex_key, shade_key, subset
    cdef Rows here, below  # the layer being filled, and the one that it reads
    cdef uint64_t *inflows  # a row of scratch for each thread
    cdef int64_t room  # the words of each of those
    cdef uint64_t *results
    cdef int64_t poll_words

    def __init__(
        self, list layers, Rules rules not None, capacity, bint start_counts, bint end_counts,
        int isa, Watch watch not None,
    ):
        self.layers, self.owner, self.rules, self.watch = layers, rules, &rules.view, watch
        self.field, self.top = rrx_field_of(isa), len(layers) - 1
        self.start_counts, self.end_counts = start_counts, end_counts
        self.dimensions = start_counts + self.top - (not end_counts)
        if not 0 <= self.dimensions <= DIMENSION_LIMIT:
            raise ValueError(f"a circuit cannot have {self.dimensions} dimensions")
        if capacity is not None:
            self.shade_starts = np.concatenate(([0], np.cumsum(capacity, dtype=np.int64)))
            self.shade_start = longs_at(self.shade_starts)
            self.mixed = self.shade_start[self.rules.class_count] != self.dimensions

    def memory(self, int summed, int threads):
        """Bytes that `evaluate` takes."""
        self.summed, self.wedged = summed, self.dimensions - summed
        even, odd, widest = self.words()
        return 8 * (even + odd + widest * threads + self.most_nodes())

    def products(self, int summed):
        """Products of words that `evaluate` makes for one subset, at most."""
        cdef Layer layer
        cdef int position
        cdef double total = 0
        self.summed, self.wedged = summed, self.dimensions - summed
        for position in range(1, self.top + 1):
            layer = self.layers[position]
            total += <double>layer.term_count * self.width(position - 1)
            total += <double>layer.size * self.wedge_products(position)
        return total

    def evaluate(self, uint64_t key, int summed, subsets, int threads):
        """The value of each node of the last layer, added up over those subsets."""
        cdef Layer layer = self.layers[self.top]
        self.summed, self.wedged = summed, self.dimensions - summed
        self.arc_key, self.vertex_key, self.shade_key = draw(key, 0), draw(key, 1), draw(key, 2)
        even, odd, widest = self.words()
        values = np.zeros(layer.size, np.uint64)
        arrays = [np.empty(size + 3 * VECTOR, np.uint64) for size in (even, odd)]
        arrays.append(np.zeros(threads * widest + VECTOR, np.uint64))
        holders = np.zeros((2, self.most_nodes() + 1), np.int32)
        cdef uint64_t *rows[2]
        rows[0], rows[1] = aligned(words_at(arrays[0])), aligned(words_at(arrays[1]))
        self.inflows, self.results = aligned(words_at(arrays[2])), words_at(values)
        self.room, self.poll_words = widest, threshold(WORDS_PER_POLL, VECTOR)
        cdef int position
        runs, self.products_made = [vertex_runs(each) for each in self.layers], 0
        for subset in subsets:
            self.subset = subset
            for position in range(self.top + 1):
                self.below = self.here if position else Rows(NULL, NULL, 1, 1, 0, -1, 0, 0)
                self.here = Rows(
                    rows[position % 2], ints_at(holders[position % 2]), self.width(position),
                    self.stride(position), self.wedge_products(position), position,
                    self.least_grade(position), self.most_grade(position),
                )
                self.fill_layer(position, runs[position], threads)
        return values

    cdef fill_layer(self, int position, run_starts, int threads):
        """Goes through time in blocks, so that the rows that a block reads stay in the cache."""
        cdef Layer layer = self.layers[position], below = self.layers[max(position - 1, 0)]
        cdef const int64_t *run_start = longs_at(run_starts)
        cdef int64_t run, last, made = 0, runs = len(run_starts) - 1
        cdef int64_t blocks = min(
            below.size * self.below.stride // threshold(WORDS_PER_BLOCK, 1),
            layer.size // (threshold(NODES_PER_VISIT, 1) * max(runs, 1)),
        )
        cdef int32_t limit
        cdef double work = (layer.term_count + 4 * layer.size) * (self.here.width + 16.0)
        if work < threshold(WORDS_PER_THREAD, 0):
            threads = 1
        cdef int64_t piece = max(1, runs // (PIECES_PER_THREAD * threads))
        limits = [INT32_MAX]
        if blocks > 1:
            sample = np.sort(layer.events[::max(1, layer.size // (16 * blocks))])
            limits = [*sample[len(sample) * np.arange(1, blocks) // blocks], INT32_MAX]
        cursors = run_starts.copy()
        cdef int64_t *cursor = longs_at(cursors)
        # No lock: a run, which is one vertex's nodes, belongs to one thread. That writes the run's
        # rows, their holders and its own scratch, and reads the layer below, which is finished.
        for limit in limits:
            for run in prange(
                runs, nogil=True, num_threads=threads, schedule="dynamic", chunksize=piece
            ):
                last = cursor[run]
                while last < run_start[run + 1] and layer.event[last] < limit:
                    last = last + 1
                if last > cursor[run]:
                    made += self.fill_nodes(layer, cursor[run], last)
                    cursor[run] = last
            self.watch.check()
        self.products_made += made

    cdef most_nodes(self):
        return max([layer.size for layer in self.layers])

    cdef words(self):
        """Returns the words for the even layers, for the odd ones, and for one padded row."""
        cdef int position
        sizes, widest = [0, 0], 1
        for position in range(self.top):
            size = (<Layer>self.layers[position]).size * <object>self.stride(position)
            sizes[position % 2] = max(sizes[position % 2], size)
            widest = max(widest, self.width(position))
        return sizes[0], sizes[1], (widest // VECTOR + 3) * VECTOR

    cdef inline bint counts(self, int position) noexcept nogil:
        return (position > 0 or self.start_counts) and (position < self.top or self.end_counts)

    cdef inline int least_grade(self, int position) noexcept nogil:
        return max(0, min(position + self.start_counts, self.dimensions) - self.summed)

    cdef inline int most_grade(self, int position) noexcept nogil:
        return min(position + self.start_counts, self.wedged)

    cdef inline int64_t width(self, int position) noexcept nogil:
        """A row holds its grades one after another."""
        cdef int64_t words = 0
        cdef int grade
        for grade in range(self.least_grade(position), self.most_grade(position) + 1):
            words += choose[self.wedged][grade]
        return words

    cdef inline int64_t stride(self, int position) noexcept nogil:
        cdef int64_t words = self.width(position)
        return words if words <= VECTOR // 2 else (words + VECTOR - 1) // VECTOR * VECTOR

    cdef inline int64_t wedge_products(self, int position) noexcept nogil:
        cdef int64_t products = 0
        cdef int grade
        for grade in range(self.least_grade(position), self.most_grade(position) + 1):
            products += choose[self.wedged][grade] * (grade + (self.summed > 0))
        return products * self.counts(position)

    cdef int64_t fill_nodes(self, Layer layer, int64_t first, int64_t last) noexcept nogil:
        """Computes the nodes `first:last`, all of one vertex. Returns the products made."""
        cdef uint64_t x[DIMENSION_LIMIT + 2 * VECTOR]
        cdef uint64_t scaled[DIMENSION_LIMIT + 2 * VECTOR]
        cdef rrx_multiple multiples[DIMENSION_LIMIT + 1]
        cdef rrx_term terms[MOST_TERMS]
        cdef uint64_t *scratch = self.inflows + self.room * threadid()
        cdef const Rows *here = &self.here
        cdef const uint64_t *inflow
        cdef const uint64_t *base
        cdef uint64_t *out
        cdef rrx_sum total
        cdef uint64_t result
        cdef int64_t node, count, made = 0, entries = self.wedged + (self.summed > 0)
        cdef bint counts = self.counts(here.position), inner = here.position < self.top
        # The factor of a lone row had better go into `x`, if that is much shorter.
        cdef bint scales_x = counts and self.below.width > 2 * self.wedged + 2
        if counts:
            self.vector_of(layer.vertex[first], x)
        for node in range(first, last):
            if (node & 63 == 0 or here.stride > 256) and self.watch.expired():
                break
            here.holders[node + 1] = here.holders[node] if inner and layer.continues[node] else 0
            if layer.idle != NULL and layer.idle[node]:
                continue
            out = here.words + node * here.stride if inner else &result
            base = row_of(here, here.holders[node + 1])
            total, inflow = rrx_sum(out, base, &x[0], &multiples[0]), scratch
            if not here.position:  # any constant will do, if it is not 0 in any byte
                scratch[0] = 0x0101010101010101ULL
            else:
                count = self.gather(layer, node, terms, scratch)
                if not count:
                    continue
                if scales_x and count == 1 and terms[0].lower == NULL:
                    total.x, inflow, terms[0].upper = scaled, terms[0].upper, &x[0]
                    self.field.combine(scaled, terms, 1, 0, entries, False)
                    made += entries
                else:
                    self.add_terms(scratch, terms, count)
                    made += count * self.below.width
            if counts:
                self.multiply(&total, inflow)
                made += here.wedge_products
            else:  # an end, whose row is one word and continues none
                out[0] = inflow[0]
            if not inner:
                self.results[node] ^= result
            elif differs(out, base, here.width):
                here.holders[node + 1] = node + 1
        return made

    cdef inline int64_t gather(
        self, Layer layer, int64_t node, rrx_term *terms, uint64_t *inflow
    ) noexcept nogil:
        """Counts the node's windows that are not 0. The last few stay in `terms`, and the sum of
        `y` times each of the others goes to `inflow`."""
        cdef const Rows *below = &self.below
        cdef const Term *term
        cdef int64_t step, count = 0
        cdef int32_t upper, lower
        for step in range(layer.term_start[node], layer.term_start[node + 1]):
            term = layer.terms + step
            if step + 4 < layer.term_count:
                prefetch(row_of(below, below.holders[term[4].end]))
            upper, lower = below.holders[term.end], below.holders[term.begin]
            if upper == lower:
                continue
            if count and count % MOST_TERMS == 0:
                self.add_terms(inflow, terms, count)
            terms[count % MOST_TERMS] = rrx_term(
                row_of(below, upper), row_of(below, lower), draw(self.arc_key, term.arc)
            )
            count += 1
        return count

    cdef inline void add_terms(
        self, uint64_t *inflow, const rrx_term *terms, int64_t count
    ) noexcept nogil:
        """Adds what `terms` holds of the node's first `count` terms."""
        cdef int64_t begin, end = 0, width = self.below.width
        while end < width:
            begin, end = end, min(width, end + self.poll_words)
            self.field.combine(
                inflow, terms, (count - 1) % MOST_TERMS + 1, begin, end, count > MOST_TERMS
            )
            if width > 1024 and self.watch.expired():
                return

    cdef inline void multiply(self, rrx_sum *total, const uint64_t *row) noexcept nogil:
        """Makes `total` with `row ∧ (x + scalar)`, where the scalar follows the wedged `x`."""
        cdef uint64_t scalar = total.x[self.wedged] if self.summed else 0
        cdef const uint64_t *lower_grade
        cdef int64_t size
        cdef int grade
        for grade in range(self.here.least_grade, self.here.most_grade + 1):
            lower_grade, size = row, choose[self.wedged][grade]
            if grade:
                row += choose[self.wedged][grade - 1]
            total.multiples[0] = rrx_multiple(row, scalar)
            self.wedge(
                total, scalar and grade <= self.below.most_grade, 0, lower_grade, self.wedged, grade
            )
            total.out += size
            if total.base != NULL:
                total.base += size

    cdef void wedge(
        self, rrx_sum *total, int count, int64_t offset, const uint64_t *row, int dimensions,
        int grade,
    ) noexcept nogil:
        """Splits a large wedge. The subsets without the last dimension come first in a row.

        Those with it also get a multiple of the first part of `row`. That is handed down, so that
        each word is still made in one go.
        """
        if dimensions <= RRX_TABLE_DIMENSIONS or not grade:
            self.field.wedge(total, count, offset, row, dimensions if grade else 0, grade)
            return
        dimensions -= 1
        if choose[dimensions][grade] > self.poll_words and self.watch.expired():
            return
        if grade <= dimensions:
            self.wedge(total, count, offset, row, dimensions, grade)
        offset += choose[dimensions][grade]
        if total.x[dimensions]:
            total.multiples[count] = rrx_multiple(row - offset, total.x[dimensions])
            count += 1
        self.wedge(total, count, offset, row + choose[dimensions][grade - 1], dimensions, grade - 1)

    cdef void vector_of(self, int32_t copy, uint64_t *x) noexcept nogil:
        """Fills `x`: the wedged dimensions, then the sum of the current subset of the others."""
        cdef const RulesView *rules = self.rules
        cdef int32_t vertex = original(rules, copy)
        cdef uint64_t key = draw(self.vertex_key, vertex), scalar = 0
        cdef uint64_t shade_vector[DIMENSION_LIMIT + VECTOR]
        cdef rrx_term term
        cdef int64_t option, shade
        cdef int dimension
        if self.shade_start == NULL:
            for dimension in range(self.dimensions):
                x[dimension] = draw(key, dimension)
        else:
            memset(x, 0, 8 * (self.dimensions + VECTOR))
            for option in range(rules.class_start[vertex], rules.class_start[vertex + 1]):
                for shade in range(
                    self.shade_start[rules.classes[option]],
                    self.shade_start[rules.classes[option] + 1]
                ):
                    if not self.mixed:
                        x[shade] = draw(key, shade)
                        continue
                    for dimension in range(self.dimensions):
                        shade_vector[dimension] = draw(
                            self.shade_key, shade * DIMENSION_LIMIT + dimension
                        )
                    term = rrx_term(&shade_vector[0], NULL, draw(key, shade))
                    self.field.combine(x, &term, 1, 0, self.dimensions, True)
        for dimension in range(self.summed):
            if self.subset >> dimension & 1:
                scalar ^= x[self.wedged + dimension]
        x[self.wedged] = scalar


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
