/* Either field on 512 bits: eight words an instruction. field.h includes this once for each VARIANT,
 * with its TARGET, and with BYTEWISE as 1 for GF(2^8) by GFNI or 0 for GF(2^64) by VPCLMULQDQ.
 *
 * Each lane of a wedge makes one minor. A step permutes into every lane one of that minor's terms:
 * a word of the input and an entry of x. So few lanes idle, though no two have the same subset.
 * Invariant: a sum stays in registers, unreduced, from its first product to its last.
 */

#define OWN(name) RRX_NAME(VARIANT, name)
#define INLINE TARGET static inline __attribute__((always_inline))
#define LOAD _mm512_loadu_si512
#define SPREAD(word) _mm512_set1_epi64((int64_t)(word))

#if BYTEWISE
#define PRODUCTS_PER_INSTRUCTION 8
#define INSTRUCTION(a, b) _mm512_gf2p8mul_epi8(a, b)
INLINE void OWN(add_product)(__m512i *sum, __m512i a, __m512i b) { sum[0] ^= INSTRUCTION(a, b); }
INLINE __m512i OWN(reduced)(const __m512i *sum) { return sum[0]; }
#else
#define PRODUCTS_PER_INSTRUCTION 4
#define INSTRUCTION(a, b) (__m512i) gf64_512_times(a, b, 0)
INLINE void OWN(add_product)(__m512i *sum, __m512i a, __m512i b) {
    sum[0] ^= INSTRUCTION(a, b);
    sum[1] ^= (__m512i)gf64_512_times(a, b, 1);
}
INLINE __m512i OWN(reduced)(const __m512i *sum) {
    return (__m512i)gf64_512_reduce((gf64_512)sum[0], (gf64_512)sum[1]);
}
#endif

INLINE void OWN(combine_vectors)(uint64_t *out, const rrx_term *terms, int count, int64_t offset,
                                 int adds, const int vectors) {
    __m512i sums[4][2];
    RRX_EACH(i, vectors) sums[i][0] = sums[i][1] = _mm512_setzero_si512();
    for (const rrx_term *term = terms; term < terms + count; term++) {
        const uint64_t *upper = term->upper + offset, *lower = rrx_row_at(term->lower, offset);
        RRX_EACH(i, vectors)
        OWN(add_product)(sums[i], LOAD(upper + 8 * i) ^ LOAD(lower + 8 * i), SPREAD(term->factor));
    }
    const uint64_t *base = adds ? out + offset : rrx_zeros;
    RRX_EACH(i, vectors)
    _mm512_storeu_si512(out + offset + 8 * i, LOAD(base + 8 * i) ^ OWN(reduced)(sums[i]));
}

TARGET static void OWN(combine)(uint64_t *out, const rrx_term *terms, int count, int64_t begin,
                                int64_t end, int adds) {
    for (; end - begin > 24; begin += 32) OWN(combine_vectors)(out, terms, count, begin, adds, 4);
    for (; begin < end; begin += 8) OWN(combine_vectors)(out, terms, count, begin, adds, 1);
}

TARGET static void OWN(wedge)(const rrx_sum *shared, int count, int64_t offset, const uint64_t *in,
                              int dimensions, int grade) {
    const rrx_sum sum = *shared;
    const rrx_table *table = &rrx_tables[dimensions][grade];
    const uint64_t *base = rrx_row_at(sum.base, offset);
    const int size = table->size, entries = (1 << dimensions) - 1;
    const __m512i x_low = _mm512_maskz_loadu_epi64((__mmask8)entries, sum.x);
    const __m512i x_high = _mm512_maskz_loadu_epi64((__mmask8)(entries >> 8), sum.x + 8);
    uint64_t any = 0; /* with colours most of x is zero */
    for (int dimension = 0; dimension < dimensions && !any; dimension++) any = sum.x[dimension];
    const rrx_step *step = table->steps;
    for (int i = 0; i < size; i += 8) {
        __m512i total[2] = {_mm512_setzero_si512(), _mm512_setzero_si512()};
        for (const rrx_multiple *each = sum.multiples; each < sum.multiples + count; each++)
            OWN(add_product)(total, LOAD(each->row + offset + i), SPREAD(each->factor));
        for (const rrx_step *end = step + (any ? table->step_counts[i / 8] : 0); step < end; step++) {
            const uint64_t *words = in + step->lanes[0].in;
            /* Loads bound this loop, and without `volatile` GCC makes this one twice. */
            const __m512i places = *(const volatile __m512i *)step;
            const __m512i dimension = _mm512_srli_epi64(places, 8);
            OWN(add_product)(total, _mm512_permutex2var_epi64(LOAD(words), places, LOAD(words + 8)),
                             _mm512_permutex2var_epi64(x_low, dimension, x_high));
        }
        const __mmask8 lanes = size - i >= 8 ? 0xFF : (1 << (size - i)) - 1;
        _mm512_mask_storeu_epi64(sum.out + offset + i, lanes,
                                 _mm512_maskz_loadu_epi64(lanes, base + i) ^ OWN(reduced)(total));
    }
}

TARGET static uint64_t OWN(spin)(uint64_t seed, int64_t products) {
    __m512i chains[8], all = _mm512_setzero_si512();
    RRX_EACH(i, 8) chains[i] = SPREAD(seed + i);
    for (; products > 0; products -= 8 * PRODUCTS_PER_INSTRUCTION)
        RRX_EACH(i, 8) chains[i] = INSTRUCTION(chains[i], SPREAD(seed));
    RRX_EACH(i, 8) all ^= chains[i];
    return (uint64_t)all[0];
}

#undef VARIANT
#undef TARGET
#undef BYTEWISE
#undef OWN
#undef INLINE
#undef LOAD
#undef SPREAD
#undef PRODUCTS_PER_INSTRUCTION
#undef INSTRUCTION
