/* Sums of products on lines: eight elements of GF(2^64), modulo x^64 + x^4 + x^3 + x + 1.

   Products are summed unreduced, those of the even and of the odd words of a vector apart. */
#ifndef RRX_LINES_H
#define RRX_LINES_H

#include "cpu.h"

enum { RRX_LANES = 8 };
enum { RRX_LINES_512, RRX_LINES_256, RRX_LINES_128, RRX_LINES_PORTABLE };

/* For each arc: out[cell] += x[head] * sum over j < count of y * previous[first + j * stride].
   Arcs into one cell are adjacent. */
typedef struct {
    uint64_t *out;
    const uint64_t *previous, *x, *y;
    const int32_t *cells, *heads, *firsts, *counts;
    int64_t arcs, stride;
} rrx_run;

#define RRX_DEFINE_LINES(name, TARGET, WORDS, PRODUCT, LOWS, HIGHS)                               \
    typedef uint64_t name##_vector                                                                \
        __attribute__((vector_size(8 * WORDS), aligned(8), may_alias));                           \
    TARGET static inline name##_vector name##_reduce(name##_vector even, name##_vector odd) {     \
        name##_vector high = (name##_vector)HIGHS(even, odd);                                     \
        high ^= (high >> 63) ^ (high >> 61) ^ (high >> 60);                                       \
        return (name##_vector)LOWS(even, odd) ^ high ^ (high << 1) ^ (high << 3) ^ (high << 4);   \
    }                                                                                             \
    TARGET static void name(const rrx_run *shared) {                                              \
        typedef name##_vector vector;                                                             \
        enum { PARTS = RRX_LANES / WORDS, AHEAD = 8 };                                            \
        const rrx_run run = *shared;                                                              \
        const vector *previous = (const vector *)run.previous, zero = {0};                        \
        for (int64_t arc = 0; arc < run.arcs;) {                                                  \
            const int64_t cell = run.cells[arc];                                                  \
            const vector *x = (const vector *)run.x + (int64_t)run.heads[arc] * PARTS;            \
            vector even[PARTS], odd[PARTS];                                                       \
            RRX_EACH_PART even[part] = odd[part] = zero;                                          \
            for (; arc < run.arcs && run.cells[arc] == cell; arc++) {                             \
                const vector y = zero + run.y[arc];                                               \
                int64_t from = run.firsts[arc];                                                   \
                if (arc + AHEAD < run.arcs)                                                       \
                    __builtin_prefetch(previous + (int64_t)run.firsts[arc + AHEAD] * PARTS);      \
                for (int32_t left = run.counts[arc]; left > 0; left--, from += run.stride)        \
                    RRX_EACH_PART {                                                               \
                        const vector words = previous[from * PARTS + part];                       \
                        even[part] ^= (vector)PRODUCT(words, y, 0);                               \
                        odd[part] ^= (vector)PRODUCT(words, y, 1);                                \
                    }                                                                             \
            }                                                                                     \
            RRX_EACH_PART {                                                                       \
                const vector sum = name##_reduce(even[part], odd[part]);                          \
                ((vector *)run.out)[cell * PARTS + part] ^= name##_reduce(                        \
                    (vector)PRODUCT(sum, x[part], 0), (vector)PRODUCT(sum, x[part], 1));          \
            }                                                                                     \
        }                                                                                         \
    }
#define RRX_EACH_PART _Pragma("GCC unroll 4") for (int part = 0; part < PARTS; part++)

typedef uint64_t rrx_two_words __attribute__((vector_size(16)));
#define RRX_LOWS(a, b) ((rrx_two_words){(a)[0], (b)[0]})
#define RRX_HIGHS(a, b) ((rrx_two_words){(a)[1], (b)[1]})

/* Integer products of every fifth bit: the gaps are wide enough to swallow the carries. */
static inline rrx_two_words rrx_spaced_product(uint64_t a, uint64_t b) {
    const uint64_t comb = 0x1084210842108421u;
    const unsigned __int128 wide_comb = (unsigned __int128)(comb << 1) << 64 | comb;
    unsigned __int128 product = 0;
    _Pragma("GCC unroll 5") for (int shift = 0; shift < 5; shift++) {
        unsigned __int128 sum = 0;
        _Pragma("GCC unroll 5") for (int own = 0; own < 5; own++) sum ^=
            (unsigned __int128)(a & comb << own) * (b & comb << (shift + 5 - own) % 5);
        product |= sum & wide_comb << shift;
    }
    return (rrx_two_words){(uint64_t)product, (uint64_t)(product >> 64)};
}
#define RRX_SPACED(a, b, word) rrx_spaced_product((a)[word], (b)[word])
RRX_DEFINE_LINES(rrx_lines_portable, , 2, RRX_SPACED, RRX_LOWS, RRX_HIGHS)

#if defined(RRX_X86)
#define RRX_CLMUL_128(a, b, word) _mm_clmulepi64_si128((__m128i)(a), (__m128i)(b), 0x11 * word)
RRX_DEFINE_LINES(rrx_lines_128, RRX_TARGET_CLMUL, 2, RRX_CLMUL_128, RRX_LOWS, RRX_HIGHS)

#define RRX_CLMUL_256(a, b, word) _mm256_clmulepi64_epi128((__m256i)(a), (__m256i)(b), 0x11 * word)
#define RRX_LOWS_256(a, b) _mm256_unpacklo_epi64((__m256i)(a), (__m256i)(b))
#define RRX_HIGHS_256(a, b) _mm256_unpackhi_epi64((__m256i)(a), (__m256i)(b))
RRX_DEFINE_LINES(rrx_lines_256, __attribute__((target("vpclmulqdq,pclmul,avx2"))), 4,
                 RRX_CLMUL_256, RRX_LOWS_256, RRX_HIGHS_256)

#define RRX_CLMUL_512(a, b, word) _mm512_clmulepi64_epi128((__m512i)(a), (__m512i)(b), 0x11 * word)
#define RRX_LOWS_512(a, b) _mm512_unpacklo_epi64((__m512i)(a), (__m512i)(b))
#define RRX_HIGHS_512(a, b) _mm512_unpackhi_epi64((__m512i)(a), (__m512i)(b))
RRX_DEFINE_LINES(rrx_lines_512, __attribute__((target("vpclmulqdq,pclmul,avx512f"))), 8,
                 RRX_CLMUL_512, RRX_LOWS_512, RRX_HIGHS_512)
#elif defined(RRX_ARM)
#define RRX_PMULL(a, b, word) \
    vreinterpretq_u64_p128(vmull_p64((poly64_t)(a)[word], (poly64_t)(b)[word]))
RRX_DEFINE_LINES(rrx_lines_128, RRX_TARGET_CLMUL, 2, RRX_PMULL, RRX_LOWS, RRX_HIGHS)
#endif

static inline int rrx_lines_supported(int variant) {
#if defined(RRX_X86)
    const int wide = __builtin_cpu_supports("vpclmulqdq") && rrx_cpu_has(RRX_CLMUL);
    if (variant == RRX_LINES_512) return wide && __builtin_cpu_supports("avx512f");
    if (variant == RRX_LINES_256) return wide && __builtin_cpu_supports("avx2");
#endif
    if (variant == RRX_LINES_128) return rrx_cpu_has(RRX_CLMUL);
    return variant == RRX_LINES_PORTABLE;
}

static inline void rrx_add_products(int variant, const rrx_run *run) {
    switch (variant) {
#if defined(RRX_X86)
    case RRX_LINES_512: rrx_lines_512(run); break;
    case RRX_LINES_256: rrx_lines_256(run); break;
#endif
#if defined(RRX_X86) || defined(RRX_ARM)
    case RRX_LINES_128: rrx_lines_128(run); break;
#endif
    default: rrx_lines_portable(run);
    }
}

#endif
