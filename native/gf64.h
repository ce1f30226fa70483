/* GF(2^64) modulo x^64 + x^4 + x^3 + x + 1, by carry-less multiplication (PCLMULQDQ or PMULL).
 *
 * Products stay 128 bits wide until `gf64_reduce`, so that a sum of them is reduced once.
 * Callers carry RRX_TARGET_CLMUL, which is defined only where these exist.
 */
#ifndef RRX_GF64_H
#define RRX_GF64_H

#include "cpu.h"

#if defined(RRX_X86)

typedef __m128i gf64_wide;

RRX_TARGET_CLMUL static inline gf64_wide gf64_zero(void) { return _mm_setzero_si128(); }

RRX_TARGET_CLMUL static inline gf64_wide gf64_add(gf64_wide a, gf64_wide b) {
    return _mm_xor_si128(a, b);
}

RRX_TARGET_CLMUL static inline gf64_wide gf64_product(uint64_t a, uint64_t b) {
    return _mm_clmulepi64_si128(_mm_cvtsi64_si128((int64_t)a), _mm_cvtsi64_si128((int64_t)b), 0);
}

RRX_TARGET_CLMUL static inline uint64_t gf64_low(gf64_wide a) {
    return (uint64_t)_mm_cvtsi128_si64(a);
}

RRX_TARGET_CLMUL static inline uint64_t gf64_high(gf64_wide a) {
    return (uint64_t)_mm_cvtsi128_si64(_mm_unpackhi_epi64(a, a));
}

#elif defined(RRX_ARM)

typedef uint64x2_t gf64_wide;

RRX_TARGET_CLMUL static inline gf64_wide gf64_zero(void) { return vdupq_n_u64(0); }

RRX_TARGET_CLMUL static inline gf64_wide gf64_add(gf64_wide a, gf64_wide b) {
    return veorq_u64(a, b);
}

RRX_TARGET_CLMUL static inline gf64_wide gf64_product(uint64_t a, uint64_t b) {
    return vreinterpretq_u64_p128(vmull_p64((poly64_t)a, (poly64_t)b));
}

RRX_TARGET_CLMUL static inline uint64_t gf64_low(gf64_wide a) { return vgetq_lane_u64(a, 0); }

RRX_TARGET_CLMUL static inline uint64_t gf64_high(gf64_wide a) { return vgetq_lane_u64(a, 1); }

#endif

#ifdef RRX_TARGET_CLMUL
RRX_TARGET_CLMUL static inline uint64_t gf64_reduce(gf64_wide a) {
    uint64_t high = gf64_high(a);
    high ^= (high >> 60) ^ (high >> 61) ^ (high >> 63); /* what the shifts below push out */
    return gf64_low(a) ^ high ^ (high << 1) ^ (high << 3) ^ (high << 4);
}
#endif

#endif
