"""Numbers the distinct words among fields.

It is a hash table with linear probing, at most half full, whose slots are fetched a batch ahead.

Invariant: words are loaded eight bytes at a time, which the padding of `Texts` allows. No call
takes longer than one pass over its text. A `Vocabulary` belongs to one thread.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

from rrx.native.common.buffers cimport bytes_at, ints_at, longs_at, prefetch, words_at
from rrx.native.common.mixing cimport draw
from rrx.native.reading.fields cimport Texts, load

import numpy as np

cdef enum:
    BATCH = 64
    MOST_WORDS = 0x3FFFFFF8

cdef struct Slot:
    uint64_t key  # the bytes of a word of up to eight, else their hash
    uint32_t length  # 0 in a free slot
    int32_t id


cdef inline uint64_t key_of(const uint8_t *text, uint32_t length, uint64_t seed) noexcept nogil:
    cdef uint32_t at
    if length <= 8:
        return load(text) & (~0ULL >> (64 - 8 * length)) if length else 0
    for at in range(0, length - 8, 8):
        seed = draw(seed, load(text + at))
    return draw(seed, load(text + length - 8))


cdef class Vocabulary:
    cdef object slots, letters, bounds  # word `id` has the letters from bounds[id] to the next
    cdef uint64_t seed, kept_bits
    cdef int64_t size

    def __cinit__(self, uint64_t seed, uint64_t kept_bits=~0ULL):
        self.seed, self.kept_bits = seed, kept_bits
        self.slots, self.bounds = np.zeros(2 * 4 * BATCH, np.uint64), np.zeros(4 * BATCH, np.int64)
        self.letters = np.empty(1, np.uint8)

    def add(self, Texts texts not None):
        cdef Py_ssize_t done = 0, count = len(texts.starts), before = self.size
        ids, firsts = np.empty(count, np.int32), np.empty(count, np.int32)
        used = self.bounds[self.size]
        if used + len(texts.text) > len(self.letters):
            letters = np.empty(2 * used + len(texts.text), np.uint8)
            letters[:used] = self.letters[:used]
            self.letters = letters
        while done < count:
            if 4 * (self.size + BATCH) > len(self.slots):
                self.grow()
            done = self.fill(texts, done, ints_at(ids), ints_at(firsts), before)
        return ids, firsts[:self.size - before]

    cdef grow(self):
        if self.size + BATCH > MOST_WORDS:
            raise MemoryError("over 2**30 different labels")
        slots = np.zeros(2 * len(self.slots), np.uint64)
        bounds = np.zeros(len(self.slots), np.int64)
        bounds[:self.size + 1] = self.bounds[:self.size + 1]
        cdef Slot *old = <Slot *>words_at(self.slots)
        cdef Slot *new = <Slot *>words_at(slots)
        cdef uint64_t entry, at, mask = len(self.slots) - 1
        with nogil:
            for entry in range((mask + 1) // 2):
                if old[entry].length:
                    at = draw(self.seed, old[entry].key) & mask
                    while new[at].length:
                        at = (at + 1) & mask
                    new[at] = old[entry]
        self.slots, self.bounds = slots, bounds

    cdef Py_ssize_t fill(
        self, Texts texts, Py_ssize_t row, int32_t *ids, int32_t *firsts, int64_t before
    ) except -1:
        """Numbers the rows from `row` on while the table has room; returns the next one."""
        cdef const uint8_t *text = bytes_at(texts.text)
        cdef int32_t *starts = ints_at(texts.starts)
        cdef int32_t *ends = ints_at(texts.ends)
        cdef Slot *slots = <Slot *>words_at(self.slots)
        cdef uint8_t *letters = bytes_at(self.letters)
        cdef int64_t *bounds = longs_at(self.bounds)
        cdef Py_ssize_t index, batch, count = len(texts.starts)
        cdef uint64_t at, mask = len(self.slots) // 2 - 1
        cdef uint64_t keys[BATCH]
        cdef uint64_t homes[BATCH]
        cdef uint32_t length
        cdef uint64_t seed = self.seed, kept_bits = self.kept_bits
        cdef int64_t size = self.size
        cdef Slot *slot
        with nogil:
            while row < count and <uint64_t>(2 * (size + BATCH)) <= mask + 1:
                batch = min(<Py_ssize_t>BATCH, count - row)
                for index in range(batch):
                    length = ends[row + index] - starts[row + index]
                    keys[index] = key_of(text + starts[row + index], length, seed)
                    if length > 8:
                        keys[index] &= kept_bits
                    homes[index] = at = draw(seed, keys[index]) & mask
                    prefetch(slots + at)
                    prefetch(slots + ((at + 1) & mask))
                for index in range(batch):
                    # The first step is taken without a branch, which would often be mispredicted.
                    at = homes[index]
                    at = (at + ((slots[at].key != keys[index]) & (slots[at].length != 0))) & mask
                    homes[index] = at
                    if ends[row + index] - starts[row + index] > 8 and slots[at].length:
                        prefetch(letters + bounds[slots[at].id])
                for index in range(batch):
                    at, length = homes[index], ends[row] - starts[row]
                    slot = slots + at
                    while slot.length and (
                        slot.key != keys[index]
                        or slot.length != length
                        or length > 8
                        and memcmp(letters + bounds[slot.id], text + starts[row], length)
                    ):
                        at = (at + 1) & mask
                        slot = slots + at
                    if length and not slot.length:
                        slot[0] = Slot(keys[index], length, size)
                        memcpy(letters + bounds[size], text + starts[row], length)
                        bounds[size + 1] = bounds[size] + length
                        firsts[size - before] = row
                        size += 1
                    ids[row] = slot.id if length else -1
                    row += 1
        self.size = size
        return row
