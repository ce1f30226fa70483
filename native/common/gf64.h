/* Vectors over GF(2^64), modulo x^64 + x^4 + x^3 + x + 1, in each width that a CPU may have.
 *
 * `NAME_times(a, b, 0)` multiplies the even words and `NAME_times(a, b, 1)` the odd ones. Products
 * stay 128 bits wide until `NAME_reduce(even, odd)`, so that a sum of them is reduced once.
 */
#ifndef RRX_GF64_H
#define RRX_GF64_H

#include "cpu.h"

enum { RRX_GF64_512, RRX_GF64_256, RRX_GF64_128, RRX_GF64_PORTABLE };

#define RRX_DEFINE_GF64(name, WORDS, LOWS, HIGHS)                                                 \
    typedef uint64_t name __attribute__((vector_size(8 * WORDS), aligned(8), may_alias));         \
    name##_target static inline name name##_reduce(name even, name odd) {                         \
        name high = (name)HIGHS(even, odd);                                                       \
        high ^= (high >> 61) ^ (high >> 60); /* what is pushed out below; bit 63 is never set */  \
        high ^= high + high;                 /* x^64 = (x + 1)(x^3 + 1) */                        \
        return (name)LOWS(even, odd) ^ high ^ (high << 3);                                        \
    }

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
#define gf64_portable_target
#define gf64_portable_times(a, b, word) (gf64_portable) rrx_spaced_product((a)[word], (b)[word])
RRX_DEFINE_GF64(gf64_portable, 2, RRX_LOWS, RRX_HIGHS)

#if defined(RRX_X86)
#define gf64_128_target RRX_TARGET_CLMUL
#define gf64_128_times(a, b, word) \
    (gf64_128) _mm_clmulepi64_si128((__m128i)(a), (__m128i)(b), 0x11 * word)
RRX_DEFINE_GF64(gf64_128, 2, RRX_LOWS, RRX_HIGHS)

#define gf64_256_target RRX_TARGET("vpclmulqdq,pclmul,avx2")
#define gf64_256_times(a, b, word) \
    (gf64_256) _mm256_clmulepi64_epi128((__m256i)(a), (__m256i)(b), 0x11 * word)
#define RRX_LOWS_256(a, b) _mm256_unpacklo_epi64((__m256i)(a), (__m256i)(b))
#define RRX_HIGHS_256(a, b) _mm256_unpackhi_epi64((__m256i)(a), (__m256i)(b))
RRX_DEFINE_GF64(gf64_256, 4, RRX_LOWS_256, RRX_HIGHS_256)

#define gf64_512_target RRX_TARGET("vpclmulqdq,pclmul,avx512f")
#define gf64_512_times(a, b, word) \
    (gf64_512) _mm512_clmulepi64_epi128((__m512i)(a), (__m512i)(b), 0x11 * word)
#define RRX_LOWS_512(a, b) _mm512_unpacklo_epi64((__m512i)(a), (__m512i)(b))
#define RRX_HIGHS_512(a, b) _mm512_unpackhi_epi64((__m512i)(a), (__m512i)(b))
RRX_DEFINE_GF64(gf64_512, 8, RRX_LOWS_512, RRX_HIGHS_512)
#elif defined(RRX_ARM)
#define gf64_128_target RRX_TARGET_CLMUL
#define gf64_128_times(a, b, word) \
    (gf64_128) vreinterpretq_u64_p128(vmull_p64((poly64_t)(a)[word], (poly64_t)(b)[word]))
RRX_DEFINE_GF64(gf64_128, 2, RRX_LOWS, RRX_HIGHS)
#endif

static inline int rrx_gf64_supported(int variant) {
#if defined(RRX_X86)
    const int wide = RRX_CPU_SUPPORTS("vpclmulqdq") && rrx_cpu_has(RRX_CLMUL);
    if (variant == RRX_GF64_512) return wide && RRX_CPU_SUPPORTS("avx512f");
    if (variant == RRX_GF64_256) return wide && RRX_CPU_SUPPORTS("avx2");
#endif
    if (variant == RRX_GF64_128) return rrx_cpu_has(RRX_CLMUL);
    return variant == RRX_GF64_PORTABLE;
}

#endif
