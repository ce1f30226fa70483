/* GF(2^8) by GFNI on 512 bits: 64 products an instruction. Included by field.h. */
#ifdef RRX_TARGET_GFNI

RRX_TARGET_GFNI static inline __m512i gfni_times(__m512i cells, uint64_t factor) {
    return _mm512_gf2p8mul_epi8(cells, _mm512_set1_epi64((int64_t)factor));
}

static inline __mmask8 gfni_lanes(int64_t left) { return left >= 8 ? 0xFF : (1 << left) - 1; }

RRX_TARGET_GFNI static void gfni_combine(uint64_t *out, const rrx_term *terms, int count,
                                         int64_t begin, int64_t end) {
    for (int64_t i = begin; i < end; i += 8) {
        __m512i sum = _mm512_loadu_si512(out + i);
        for (const rrx_term *term = terms; term < terms + count; term++) {
            __m512i window = _mm512_loadu_si512(term->upper + i) ^ _mm512_loadu_si512(term->lower + i);
            sum ^= gfni_times(window, term->factor);
        }
        _mm512_storeu_si512(out + i, sum);
    }
}

RRX_TARGET_GFNI static void gfni_scale(uint64_t *out, const uint64_t *in, uint64_t factor,
                                       int64_t size) {
    for (int64_t i = 0; i < size; i += 8) {
        __m512i cells = _mm512_maskz_loadu_epi64(gfni_lanes(size - i), in + i);
        _mm512_storeu_si512(out + i, _mm512_loadu_si512(out + i) ^ gfni_times(cells, factor));
    }
}

RRX_TARGET_GFNI static void gfni_wedge(uint64_t *out, const uint64_t *in, const uint64_t *x,
                                       int labels, int grade) {
    const rrx_table *table = &rrx_tables[labels][grade];
    for (int label = 0; label < labels; label++) {
        uint64_t factor = x[label];
        if (!factor) continue;
        const rrx_shuffle *step = table->shuffles[label], *end = table->shuffles[label + 1];
        for (; step < end; step++) {
            __m512i source = _mm512_cvtepu8_epi64(_mm_loadu_si64(step->source));
            __m512i cells = _mm512_maskz_permutexvar_epi64(step->lanes, source,
                                                           _mm512_loadu_si512(in + step->in));
            uint64_t *target = out + step->out;
            _mm512_storeu_si512(target, _mm512_loadu_si512(target) ^ gfni_times(cells, factor));
        }
    }
}

RRX_TARGET_GFNI static uint64_t gfni_spin(uint64_t seed, int64_t products) {
    __m512i chains[8], all = _mm512_setzero_si512();
    for (int i = 0; i < 8; i++) chains[i] = _mm512_set1_epi64((int64_t)(seed + i));
    for (; products > 0; products -= 64)
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++) chains[i] = gfni_times(chains[i], seed);
    for (int i = 0; i < 8; i++) all ^= chains[i];
    return (uint64_t)_mm512_reduce_or_epi64(all);
}

#endif
