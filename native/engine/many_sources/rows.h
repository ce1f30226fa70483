/* A row is one cache line of marks: a bit for each of 512 sources, or a byte for each of 64.
   0 means "no walk" in both. A byte is 256 minus the hops, so that the better mark is the larger. */
#ifndef RRX_ROWS_H
#define RRX_ROWS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Unrolled in pieces of one vector, so that a row can stay in registers. */
#ifdef _OPENMP
#define RRX_SIMD _Pragma("omp simd")
#else
#define RRX_SIMD
#endif
#define EACH_BYTE(i)                                                     \
    _Pragma("GCC unroll 4") for (int piece = 0; piece < 64; piece += 16) \
        RRX_SIMD for (int i = piece; i < piece + 16; i++)

typedef struct {
    uint8_t at[64];
} Row;

/* Keeps in `into` the better mark of each source. */
static inline void row_merge(Row *restrict into, const Row *restrict other, int bits) {
    if (bits) {
        EACH_BYTE(i) into->at[i] |= other->at[i];
    } else {
        EACH_BYTE(i) into->at[i] = into->at[i] > other->at[i] ? into->at[i] : other->at[i];
    }
}

/* Adds a hop to each byte. One at `floor` can go no lower, and becomes `beyond`. */
static inline void row_step(Row *row, uint8_t floor, uint8_t beyond) {
    EACH_BYTE(i) {
        uint8_t mark = row->at[i], last = mark < beyond ? mark : beyond;
        row->at[i] = mark > floor ? (uint8_t)(mark - 1) : last;
    }
}

typedef uint8_t Sixteen __attribute__((vector_size(16)));

/* Whether `other` has a better mark than `row` for some source. */
static inline int row_gains(const Row *row, const Row *other, int bits) {
    Sixteen old, offered, gain = {0};
    uint64_t words[2];
#pragma GCC unroll 4
    for (int piece = 0; piece < 64; piece += 16) {
        memcpy(&old, row->at + piece, 16);
        memcpy(&offered, other->at + piece, 16);
        gain |= bits ? offered & ~old : (Sixteen)(offered > old);
    }
    memcpy(words, &gain, 16);
    return (words[0] | words[1]) != 0;
}

static inline uint8_t best_mark(const uint8_t *marks, int32_t count) {
    uint8_t best = 0;
#ifdef _OPENMP
#pragma omp simd reduction(max : best)
#endif
    for (int32_t i = 0; i < count; i++) best = marks[i] > best ? marks[i] : best;
    return best;
}

#if defined(__clang__)
#define RRX_SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define RRX_SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (Sixteen){__VA_ARGS__})
#endif

/* Interleaves the first eight vectors with the last eight. Four rounds transpose 16 x 16 bytes. */
static inline void interleave(const Sixteen *from, Sixteen *to) {
#pragma GCC unroll 8
    for (int i = 0; i < 8; i++) {
        Sixteen a = from[i], b = from[i + 8];
        to[2 * i] = RRX_SHUFFLE(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
        to[2 * i + 1] =
            RRX_SHUFFLE(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
    }
}

/* Gives each of the first `sources` its bytes side by side. `count` is a multiple of 64. */
static inline void rows_to_columns(const Row *rows, size_t count, int sources, uint8_t *columns) {
    Sixteen one[16], other[16];
    for (size_t block = 0; block < count; block += 64)
        for (int source = 0; source < sources; source += 16)
            for (size_t row = block; row < block + 64; row += 16) {
                for (int i = 0; i < 16; i++) memcpy(one + i, rows[row + i].at + source, 16);
                interleave(one, other);
                interleave(other, one);
                interleave(one, other);
                interleave(other, one);
                for (int i = 0; i < 16; i++)
                    memcpy(columns + (source + i) * count + row, one + i, 16);
            }
}

#endif
