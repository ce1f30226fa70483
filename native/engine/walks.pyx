"""The *marks* of a query: for each event, the hops of its walks, which bound those of its paths.

A mark depends only on the `k · Δ` time units before it, its *halo*. Where that is short, each
thread sweeps one chunk of time, then carries on into the next chunk to mend its start.
Invariant: the marks of the slots before `swept` are final, and no pass writes them again.
"""

from cpython.ref cimport PyObject
from cython.parallel cimport prange
from libc.stdint cimport uint8_t

from rrx.native.common.buffers cimport bytes_at, ints_at, longs_at, words_at
from rrx.native.common.thresholds cimport threshold

import numpy as np

cdef enum:
    ARCS_PER_CHUNK = 1 << 16  # fewer do not repay a thread
    SERIAL_SHARE = 64  # a query that is settled in the first 1/64 of the arcs sweeps no more


cdef class Walks:
    """Holds the marks, and sweeps forward in time only as far as they are asked for."""

    def __init__(self, Rules rules not None, bint ranged, positions, halo, int threads, watch):
        """Starts with no mark. `ranged` keeps the most hops too; `halo` is None if unbounded."""
        self.rules, self.positions, self.threads, self.watch = rules, positions, threads, watch
        self.low = np.zeros(rules.index.events, np.int32)
        self.high = np.zeros(rules.index.events, np.int32) if ranged else None
        self.parents = None if ranged else np.empty(rules.index.events, np.int32)
        self.befores = np.empty(rules.index.arc_start[rules.index.events], np.uint8)
        self.marks = Marks(
            ints_at(self.low), ints_at(self.high), ints_at(self.parents), bytes_at(self.befores)
        )
        self.sweep = Sweep()
        self.sweep.bind(&rules.index, &rules.view, self.marks, positions, watch)
        self.sweep.begin_at(0)
        self.halo = halo if threads > 1 else None

    def finish(self):
        self.cover(self.rules.index.slots - 1)

    def take(self, groups, cursors, ends, listed, ranks, wanted, int32_t least_hops, int64_t width):
        """The next candidates of each group, as arrays of groups and events.

        Group `g` has the events `listed[cursors[g]:ends[g]]` (the places themselves if `listed`
        is None), in order of `ranks` (of arrival if None). It gives `width` at which a walk of
        at least `least_hops` reaches a `wanted` vertex, and all that tie with the last.
        """
        cdef const Index *index = &self.rules.index
        cdef const int32_t *group_at = ints_at(groups)
        cdef int32_t *cursor = ints_at(cursors)
        cdef const int32_t *end = ints_at(ends)
        cdef const int32_t *event_at = ints_at(listed)
        cdef const int64_t *rank_of = longs_at(ranks)
        cdef const uint8_t *is_wanted = bytes_at(wanted)
        cdef int32_t group, event
        cdef int64_t step, taken, rank, last_rank = 0, count = 0, room = len(groups) + 16
        found = np.empty((room, 2), np.int32)
        cdef int32_t *out = ints_at(found)
        for step in range(len(groups)):
            group, taken = group_at[step], 0
            while cursor[group] < end[group]:
                event = cursor[group] if event_at == NULL else event_at[cursor[group]]
                rank = <int64_t>index.arrival[index.slot[event]]
                if rank_of != NULL:
                    rank = rank_of[event]
                if taken >= width and rank != last_rank:
                    break
                if index.slot[event] >= self.swept:
                    self.cover(index.slot[event])
                cursor[group] += 1
                if self.marks.low[event] and is_wanted[index.head[event]] and may_end(
                    index, &self.rules.view, &self.marks, event,
                    max(least_hops, self.marks.low[event]),
                ):
                    if count == room:
                        found, room = np.concatenate((found, found)), 2 * room
                        out = ints_at(found)
                    out[2 * count], out[2 * count + 1] = group, event
                    count, taken, last_rank = count + 1, taken + 1, rank
            if step & 0xFFF == 0xFFF:
                self.watch.check()
        return found[:count, 0].copy(), found[:count, 1].copy()

    cdef int64_t arcs_before(self, int32_t slot) noexcept:
        return self.rules.index.arc_start[self.rules.index.slot_start[slot]]

    cpdef cover(self, int32_t slot):
        """Makes the marks of that slot and of all before it final."""
        cdef int32_t slots = self.rules.index.slots
        if slot < self.swept:
            return
        if self.halo is not None and (
            self.arcs_before(slot) * SERIAL_SHARE > self.arcs_before(slots)
        ):
            borders = chunk_borders(self.rules.events, self.swept, self.halo, self.threads)
            self.halo = None
            if borders is not None:
                self.sweep_in_chunks(*borders)
                slot = slots - 1
        with nogil:
            self.sweep.advance(slot + 1, self.threads)
        self.watch.check()
        self.swept = slot + 1

    def sweep_in_chunks(self, starts, mended):
        """Sweeps all that is left, from `starts[0]`, where the serial pass stands.

        No lock is needed. In the first loop a thread reads and writes only the marks of its own
        chunk; the first also reads earlier ones, which nobody writes. In the second it writes
        the first halo of the next chunk, and reads that and the last halo of its own. A chunk is
        longer than two halos, so these are apart, and its last halo is right after the first loop.
        """
        cdef const int64_t *start = longs_at(starts)
        cdef const int64_t *mended_until = longs_at(mended)
        cdef int chunk, chunks = len(starts) - 1
        cdef Sweep later
        sweeps = [self.sweep]
        while len(sweeps) < chunks:
            later = Sweep()
            later.bind(&self.rules.index, &self.rules.view, self.marks, self.positions, self.watch)
            sweeps.append(later)
        addresses = np.array([id(each) for each in sweeps], np.uintp)
        cdef PyObject **sweep = <PyObject **>words_at(addresses)
        for chunk in prange(chunks, nogil=True, num_threads=chunks, schedule="static"):
            if chunk:
                (<Sweep>sweep[chunk]).begin_at(start[chunk])
            (<Sweep>sweep[chunk]).advance(start[chunk + 1], 1)
        self.watch.check()
        for chunk in prange(chunks - 1, nogil=True, num_threads=chunks, schedule="static"):
            (<Sweep>sweep[chunk]).advance(mended_until[chunk], 1)
        self.sweep = sweeps[chunks - 1]


cdef chunk_borders(events, int32_t first, halo, int threads):
    """Shares out the slots from `first` on: where each chunk begins, and where its halo ends.

    None if one thread must do.
    """
    times, slot_starts = events.departures[first:], events.slot_starts[first:]
    cdef int64_t slots = len(times)
    cdef int64_t arcs = events.arc_starts[len(events.heads)] - events.arc_starts[slot_starts[0]]
    cdef int64_t least = threshold(max(ARCS_PER_CHUNK, 8 * len(events.vertex_starts)), 1)
    cdef int64_t chunks = min(threads, arcs // least, slots)
    if chunks < 2:
        return None
    # An event costs about as much as four arcs.
    work = events.arc_starts[slot_starts] + 4 * slot_starts.astype(np.int64)
    while chunks > 1:
        shares = work[0] + (work[slots] - work[0]) * np.arange(1, chunks) // chunks
        inner = np.searchsorted(work[:slots - 1], shares)
        lengths = np.diff(np.concatenate((times[:1], times[inner], times[slots - 1:])))
        if int(lengths.min()) > 2 * halo:
            starts = np.concatenate(([0], inner, [slots]))
            return first + starts, first + np.searchsorted(times, times[inner] + halo, "right")
        chunks //= 2
    return None
