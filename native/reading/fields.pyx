"""Splits delimited text into fields, and parses those that are integers.

A field is a range of bytes in one buffer, so nothing is copied until it is needed as text. Quotes
are those of RFC 4180, with space allowed around them.

Invariant: every range lies within its buffer, and a buffer has `PADDING` bytes beyond its last
range, so that 64 bytes can be loaded anywhere in one. No call takes longer than one pass over
its text, and calls share nothing.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from rrx.native.common.buffers cimport bytes_at, ints_at, longs_at, lowest_one

import numpy as np

cdef extern from * nogil:
    """
    typedef unsigned char sixteen_bytes __attribute__((vector_size(16)));
    #ifdef __SSE2__
    #include <emmintrin.h>
    #endif
    static inline uint64_t stops_in(const uint8_t *text, uint8_t mark) {
        uint64_t bits = 0;
    #ifdef __SSE2__
        _Pragma("GCC unroll 4") for (int at = 0; at < 64; at += 16) {
            sixteen_bytes next;
            memcpy(&next, text + at, 16);
            bits |= (uint64_t)_mm_movemask_epi8((__m128i)((next == mark) | (next == 10))) << at;
        }
    #else
        for (int at = 0; at < 64; at++)
            bits |= (uint64_t)(text[at] == mark || text[at] == 10) << at;
    #endif
        return bits;
    }
    """
    uint64_t stops_in(const uint8_t *text, uint8_t mark)  # a bit for each mark and line feed

cdef enum:
    PADDING = 64
    MOST_BYTES = 0x7FFFFFF0
    MOST_DIGITS = 19  # as many as 64 bits always hold

cdef struct Span:
    int32_t start, end


cdef inline uint64_t matches(uint64_t word, uint8_t byte) noexcept nogil:
    """Its lowest one is in the first byte of `word` that equals `byte`."""
    word ^= 0x0101010101010101ULL * byte
    return (word - 0x0101010101010101ULL) & ~word & 0x8080808080808080ULL


cdef inline int space_at(const uint8_t *text) noexcept nogil:
    """The bytes of the Unicode white space that begins here; 0 if none does."""
    if text[0] < 0x80:
        return text[0] == 0x20 or 0x09 <= text[0] <= 0x0D
    if text[0] == 0xC2:
        return 2 * (text[1] == 0x85 or text[1] == 0xA0)
    cdef uint32_t code = text[0] << 16 | text[1] << 8 | text[2]
    return 3 * (
        0xE28080 <= code <= 0xE2808A
        or code in (0xE19A80, 0xE280A8, 0xE280A9, 0xE280AF, 0xE2819F, 0xE38080)
    )


cdef Span trimmed(const uint8_t *text, int32_t start, int32_t end) noexcept nogil:
    cdef int size = 1
    while start < end and size:
        size = min(space_at(text + start), end - start)
        start += size
    size = 1
    while size <= min(3, end - start):
        if space_at(text + end - size) == size:
            end -= size
            size = 0
        size += 1
    return Span(start, end)


cdef inline int32_t next_of(const uint8_t *text, int32_t at, uint8_t a, uint8_t b) noexcept nogil:
    """Where the byte `a` or `b` comes next. One of them must."""
    cdef uint64_t found
    while True:
        found = matches(load(text + at), a) | matches(load(text + at), b)
        if found:
            return at + (lowest_one(found) >> 3)
        at += 8


cdef object padded(bytes data):
    if len(data) > MOST_BYTES:
        raise MemoryError("over 2 GiB of text at once")
    cdef const char *text = data
    cdef Py_ssize_t size = len(data)
    buffer = np.empty(size + PADDING, np.uint8)
    cdef uint8_t *copy = bytes_at(buffer)
    with nogil:
        memcpy(copy, text, size)
        memset(copy + size, 0, PADDING)
    return buffer


cdef class Texts:
    """The fields of one column."""

    def __init__(self, bytes data, lengths):
        bounds = np.cumsum(np.append(0, lengths), dtype=np.int64)
        if bounds[len(bounds) - 1] != len(data) or (np.diff(bounds) < 0).any():
            raise ValueError("the lengths are not those of the data")
        self.text, bounds = padded(data), bounds.astype(np.int32)
        self.starts, self.ends = bounds[:len(bounds) - 1], bounds[1:]

    @staticmethod
    cdef Texts within(text, starts, ends):
        cdef Texts texts = Texts.__new__(Texts)
        texts.text, texts.starts, texts.ends = text, starts, ends
        return texts

    def take(self, rows):
        return Texts.within(self.text, self.starts[rows].copy(), self.ends[rows].copy())

    def empty(self):
        return self.starts == self.ends

    def integers(self):
        numbers = np.empty(len(self.starts), np.int64)
        cdef const uint8_t *text = bytes_at(self.text)
        cdef int32_t *starts = ints_at(self.starts)
        cdef int32_t *ends = ints_at(self.ends)
        cdef int64_t *number = longs_at(numbers)
        cdef Py_ssize_t row = 0, count = len(numbers)
        with nogil:
            while row < count and parse(text + starts[row], ends[row] - starts[row], number + row):
                row += 1
        return numbers if row == count else None

    def joined(self, bytes first):
        cdef Py_ssize_t row, count = len(self.starts), at = len(first)
        joined = np.zeros(at + count + (self.ends - self.starts).sum(dtype=np.int64), np.uint8)
        cdef const uint8_t *text = bytes_at(self.text)
        cdef int32_t *starts = ints_at(self.starts)
        cdef int32_t *ends = ints_at(self.ends)
        cdef uint8_t *out = bytes_at(joined)
        memcpy(out, <const char *>first, at)
        with nogil:
            for row in range(count):
                memcpy(out + at, text + starts[row], ends[row] - starts[row])
                at += ends[row] - starts[row] + 1
        return joined.tobytes()


cdef inline bint parse(const uint8_t *text, int32_t length, int64_t *number) noexcept nogil:
    """Whether the field is empty, or is written just as an integer prints."""
    cdef int32_t at, negative = length > 1 and text[0] == c'-'
    cdef uint64_t value = 0, digit, stray = 0
    if length > MOST_DIGITS + negative or (length > 1 and text[negative] == c'0'):
        return False
    if 0 < length <= 8 and not negative:  # all digits at once, as in simdjson
        value = (load(text) ^ 0x3030303030303030ULL) << (64 - 8 * length)
        stray = (value | value + 0x0606060606060606ULL) & 0xF0F0F0F0F0F0F0F0ULL
        value = (value * 2561 >> 8 & 0x00FF00FF00FF00FFULL) * 6553601 >> 16
        number[0] = (value & 0x0000FFFF0000FFFFULL) * 42949672960001ULL >> 32
        return not stray
    for at in range(negative, length):
        digit = <uint8_t>(text[at] - c'0')
        stray |= digit > 9
        value = 10 * value + digit
    number[0] = <int64_t>(0 - value if negative else value)
    return not stray and value <= 0x7FFFFFFFFFFFFFFFULL + negative


cdef inline bint may_be_comment(const uint8_t *line) noexcept nogil:
    while line[0] in b' \t"':
        line += 1
    return line[0] in b"#%/`"


def split(bytes data, uint8_t mark, positions, bytes header=b""):
    if not data.endswith(b"\n") or mark in b'"\n\0' or min(positions, default=0) < 0:
        raise ValueError("expected whole lines, a delimiter and positions from 0")
    buffer = padded(data)
    cdef Py_ssize_t most = np.count_nonzero(buffer == 10), wanted = len(positions)
    places = np.full(max(positions, default=0) + 1, -1, np.int32)
    places[positions] = np.arange(wanted)
    shape = np.empty((3, most), np.int32)
    spans, quotes = np.zeros((2, wanted, most), np.int32), np.zeros((wanted, most), np.bool_)
    cdef uint8_t *text = bytes_at(buffer)
    cdef uint8_t *quoted = bytes_at(quotes)
    cdef int32_t *place = ints_at(places)
    cdef int32_t *lines = ints_at(shape)
    cdef int32_t *starts = ints_at(spans)
    cdef int32_t *ends = starts + wanted * most
    cdef int32_t size = len(data), known = len(places), at = 0, line = 0, broken = -1
    cdef int32_t start, end, count, filled
    cdef Py_ssize_t rows = 0, entry
    cdef int32_t base = -64
    cdef uint64_t stops = 0  # those still ahead in the 64 bytes from `base`
    cdef Span span
    cdef bint enclosed, has_others = False
    cdef const char *heading = header
    cdef int32_t heading_size = len(header)
    with nogil:
        while at < size and broken < 0:
            lines[rows], count, filled = line, 0, 0
            if text[at] <= c'/' or text[at] == c'`':
                has_others |= may_be_comment(text + at)
            if text[at] == <uint8_t>heading[0] and 0 < heading_size <= size - at:
                has_others |= memcmp(text + at, heading, heading_size) == 0
            while True:
                start, enclosed = at, False
                if text[at] <= c'"':
                    while text[start] == c' ' and mark != c' ':
                        start += 1
                    enclosed = text[start] == c'"'
                if enclosed:
                    start += 1
                    end = at = next_of(text, start, c'"', c'\n')
                    while at < size and (text[at] != c'"' or text[at + 1] == c'"'):
                        line += text[at] == c'\n'
                        text[end] = text[at]  # a doubled quote becomes one
                        at += 1 + (text[at] == c'"')
                        end += 1
                    at += 1
                    while text[at] == c' ' and mark != c' ':
                        at += 1
                    if text[at] != mark and text[at] != c'\n':
                        broken = lines[rows]
                        break
                    base, stops = at + 1 - 64, 0
                else:
                    while not stops:
                        base += 64
                        stops = stops_in(text + base, mark)
                    end = at = base + lowest_one(stops)
                    stops &= stops - 1
                if start < end and not (0x20 < text[start] < 0x80 and 0x20 < text[end - 1] < 0x80):
                    span = trimmed(text, start, end)
                    start, end = span.start, span.end
                if count < known and place[count] >= 0:
                    entry = place[count] * most + rows
                    starts[entry], ends[entry], quoted[entry] = start, end, enclosed
                count += 1
                if start < end:
                    filled = count
                at += 1
                if text[at - 1] == c'\n':
                    break
            line += 1
            lines[most + rows], lines[2 * most + rows] = count, filled
            # A blank row leaves only empty fields, which the next may keep.
            rows += filled > 0 and broken < 0
    columns = [
        Texts.within(buffer, spans[0, entry, :rows], spans[1, entry, :rows])
        for entry in range(wanted)
    ]
    return shape[:, :rows], columns, quotes[:, :rows], broken, has_others
