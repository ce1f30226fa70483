/* The published recurrence's sums of products, on lines of eight elements of GF(2^64). */
#ifndef RRX_LINES_H
#define RRX_LINES_H

#include "common/gf64.h"

enum { RRX_LANES = 8 };

/* For each arc: out[entry] += x[head] * sum over j < count of y * previous[first + j * stride].
   Arcs into one entry are adjacent. */
typedef struct {
    uint64_t *out;
    const uint64_t *previous, *x, *y;
    const int32_t *entries, *heads, *firsts, *counts;
    int64_t arcs, stride;
} rrx_run;

#define RRX_DEFINE_LINES(name, vector)                                                            \
    vector##_target static void name(const rrx_run *shared) {                                     \
        enum { PARTS = 8 * RRX_LANES / sizeof(vector), AHEAD = 8 };                               \
        const rrx_run run = *shared;                                                              \
        const vector *previous = (const vector *)run.previous, zero = {0};                        \
        for (int64_t arc = 0; arc < run.arcs;) {                                                  \
            const int64_t entry = run.entries[arc];                                               \
            const vector *x = (const vector *)run.x + (int64_t)run.heads[arc] * PARTS;            \
            vector even[PARTS], odd[PARTS];                                                       \
            RRX_EACH_PART even[part] = odd[part] = zero;                                          \
            for (; arc < run.arcs && run.entries[arc] == entry; arc++) {                          \
                const vector y = zero + run.y[arc];                                               \
                int64_t from = run.firsts[arc];                                                   \
                if (arc + AHEAD < run.arcs)                                                       \
                    __builtin_prefetch(previous + (int64_t)run.firsts[arc + AHEAD] * PARTS);      \
                for (int32_t left = run.counts[arc]; left > 0; left--, from += run.stride)        \
                    RRX_EACH_PART {                                                               \
                        const vector words = previous[from * PARTS + part];                       \
                        even[part] ^= vector##_times(words, y, 0);                                \
                        odd[part] ^= vector##_times(words, y, 1);                                 \
                    }                                                                             \
            }                                                                                     \
            RRX_EACH_PART {                                                                       \
                const vector sum = vector##_reduce(even[part], odd[part]);                        \
                ((vector *)run.out)[entry * PARTS + part] ^= vector##_reduce(                     \
                    vector##_times(sum, x[part], 0), vector##_times(sum, x[part], 1));            \
            }                                                                                     \
        }                                                                                         \
    }
#define RRX_EACH_PART _Pragma("GCC unroll 4") for (int part = 0; part < PARTS; part++)

RRX_DEFINE_LINES(rrx_lines_portable, gf64_portable)
#ifdef RRX_TARGET_CLMUL
RRX_DEFINE_LINES(rrx_lines_128, gf64_128)
#endif
#ifdef RRX_X86
RRX_DEFINE_LINES(rrx_lines_256, gf64_256)
RRX_DEFINE_LINES(rrx_lines_512, gf64_512)
#endif

static inline void rrx_add_products(int variant, const rrx_run *run) {
    switch (variant) {
#ifdef RRX_X86
    case RRX_GF64_512: rrx_lines_512(run); break;
    case RRX_GF64_256: rrx_lines_256(run); break;
#endif
#ifdef RRX_TARGET_CLMUL
    case RRX_GF64_128: rrx_lines_128(run); break;
#endif
    default: rrx_lines_portable(run);
    }
}

#endif
