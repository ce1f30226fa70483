"""One step of the published walk recurrences, at eight points of GF(2^64) at once.

Thejaswi, Lauri and Gionis, "Restless reachability problems in temporal graphs", Equation 1;
Thejaswi, Gionis and Lauri, "Finding path motifs in large temporal graphs using algebraic
fingerprints", Equations 1 and 2.

A table has `rows` of `width` entries, and an entry is a line of eight field elements. Each arc adds
to its own entry one product for each entry of its window in the previous table, by a random `y`
that is drawn on the fly. With `carry`, a row begins as a copy of the one before it. Threads take
ranges of rows, or of columns where rows depend on each other, and so meet once a step.
Invariant: after h steps, an entry is the sum over the walks of h arcs that end in it (with `carry`,
in it or above it) of the product of their `x` and `y`.
"""

cimport cython
from cython.parallel cimport prange
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset

from rrx.native.common.mixing cimport draw
from rrx.native.common.watch cimport Watch
from rrx.native.common.thresholds cimport threshold

import numpy as np

cdef extern from "published/lines.h" nogil:
    enum: RRX_LANES

    ctypedef struct rrx_run:
        uint64_t* out
        const uint64_t* previous
        const uint64_t* x
        const uint64_t* y
        const int32_t* entries
        const int32_t* heads
        const int32_t* firsts
        const int32_t* counts
        int64_t arcs, stride

    bint rrx_gf64_supported(int variant)
    void rrx_add_products(int variant, const rrx_run* run)

cdef enum:
    RUN_ARCS = 512
    POLL_WORK = 65536
    TILE_WORK = 16384  # less is not worth a thread
    TILES_PER_THREAD = 4
    TILE_WIDTH = 1048576  # bounds the time between two polls

LANES = RRX_LANES
# Fastest first, in the order of the enum in gf64.h.
VARIANTS = ("clmul512", "clmul256", "clmul128", "portable")


def supported_variants():
    return [name for variant, name in enumerate(VARIANTS) if rrx_gf64_supported(variant)]


@cython.final
cdef class Step:
    """Arcs in order of entry. Arc `a` reads `firsts[a] + j * stride` for `j < counts[a]`."""

    cdef const int32_t[::1] entries, heads, firsts, counts
    cdef int64_t[::1] row_starts
    cdef int64_t rows, width, stride, inputs, vertices
    cdef bint carry
    cdef uint64_t key
    cdef readonly int64_t products

    def __init__(self, entries, heads, firsts, counts, shape, stride, bint carry, uint64_t key):
        self.entries, self.heads, self.firsts, self.counts = entries, heads, firsts, counts
        self.rows, self.width = shape
        self.stride, self.carry, self.key = stride, carry, key
        row_firsts = np.arange(self.rows + 1, dtype=np.int32) * self.width
        self.row_starts = entries.searchsorted(row_firsts)
        self.products = counts.sum(dtype=np.int64)
        self.inputs = (firsts + (counts - 1) * stride).max(initial=-1) + 1
        self.vertices = heads.max(initial=-1) + 1
        if self.row_starts[0] or self.row_starts[self.rows] != len(entries):
            raise ValueError("an arc ends outside the table")

    def apply(
        self,
        const uint64_t[:, ::1] previous,
        const uint64_t[:, ::1] x,
        uint64_t[:, ::1] out,
        uint64_t[::1] totals,
        str variant,
        int threads,
        Watch watch,
    ):
        """Fills `out`, and adds the sum of each entry's lanes to `totals` unless that is None."""
        cdef int64_t size = self.rows * self.width, tile, across = 1, down = 1, tiles = 1
        cdef int kind = VARIANTS.index(variant)
        cdef rrx_run run
        cdef uint64_t* sums = NULL
        if (
            previous.shape[0] < self.inputs
            or x.shape[0] < self.vertices
            or out.shape[0] < size
            or not previous.shape[1] == x.shape[1] == out.shape[1] == RRX_LANES
            or (totals is not None and totals.shape[0] < size)
            or not rrx_gf64_supported(kind)
        ):
            raise ValueError("the tables do not fit this step")
        if not size:
            return
        if totals is not None:
            sums = &totals[0]
        run.out, run.previous, run.x = &out[0, 0], &previous[0, 0], &x[0, 0]
        run.stride = self.stride
        if threads > 1:
            tiles = (size + self.products) // threshold(TILE_WORK, 1)
            tiles = max(1, min(TILES_PER_THREAD * threads, tiles))
        if self.carry or self.rows < tiles:
            across = min(tiles, self.width)
        else:
            down = tiles
        across = max(across, self.width // TILE_WIDTH)
        if tiles == 1:
            threads = 1
        # No lock: tiles are disjoint, and a thread writes only its tile of `out` and `totals`.
        # With `carry` it reads the row above, which lies in the same tile.
        for tile in prange(across * down, nogil=True, schedule="dynamic", num_threads=threads):
            self.fill(
                run, kind, sums, watch,
                self.rows * (tile // across) // down,
                self.rows * (tile // across + 1) // down,
                self.width * (tile % across) // across,
                self.width * (tile % across + 1) // across,
            )
        watch.check()

    cdef void fill(
        self, rrx_run run, int kind, uint64_t* sums, Watch watch,
        int64_t top, int64_t bottom, int64_t left, int64_t right,
    ) noexcept nogil:
        cdef uint64_t y[RUN_ARCS]
        cdef uint64_t* line
        cdef int64_t row, entry, arc, stop, work = 0, size = 8 * RRX_LANES * (right - left)
        run.y = y
        for row in range(top, bottom):
            line = run.out + (row * self.width + left) * RRX_LANES
            if self.carry and row:
                memcpy(line, line - self.width * RRX_LANES, size)
            else:
                memset(line, 0, size)
            work += right - left
            arc, stop = self.first_arc(row, left), self.first_arc(row, right)
            while arc < stop or work >= POLL_WORK:
                if work >= POLL_WORK:
                    if watch.expired():
                        return
                    work = 0
                    continue
                run.entries, run.heads = &self.entries[arc], &self.heads[arc]
                run.firsts, run.counts = &self.firsts[arc], &self.counts[arc]
                run.arcs = 0
                while run.arcs < RUN_ARCS and arc < stop and work < POLL_WORK:
                    y[run.arcs] = draw(self.key, arc)
                    work += 1 + run.counts[run.arcs]
                    run.arcs += 1
                    arc += 1
                rrx_add_products(kind, &run)
            if sums != NULL:
                for entry in range(row * self.width + left, row * self.width + right):
                    line = run.out + entry * RRX_LANES
                    sums[entry] ^= line[0] ^ line[1] ^ line[2] ^ line[3]
                    sums[entry] ^= line[4] ^ line[5] ^ line[6] ^ line[7]

    cdef inline int64_t first_arc(self, int64_t row, int64_t column) noexcept nogil:
        """The first arc into this entry or a later one."""
        cdef int64_t low = self.row_starts[row], high = self.row_starts[row + 1], middle
        if column == 0 or column == self.width:
            return high if column else low
        while low < high:
            middle = (low + high) // 2
            if self.entries[middle] < row * self.width + column:
                low = middle + 1
            else:
                high = middle
        return low
