/* GF(2^64) by carry-less multiplication, reducing each sum once. Included by field.h. */
#ifdef RRX_TARGET_CLMUL

RRX_TARGET_CLMUL static void clmul_combine(uint64_t *out, const rrx_term *terms, int count,
                                           int64_t begin, int64_t end) {
    for (int64_t i = begin; i < end; i++) {
        gf64_wide sum = gf64_zero();
        for (const rrx_term *term = terms; term < terms + count; term++)
            sum = gf64_add(sum, gf64_product(term->upper[i] ^ term->lower[i], term->factor));
        out[i] ^= gf64_reduce(sum);
    }
}

RRX_TARGET_CLMUL static void clmul_scale(uint64_t *out, const uint64_t *in, uint64_t factor,
                                         int64_t size) {
    for (int64_t i = 0; i < size; i++) out[i] ^= gf64_reduce(gf64_product(in[i], factor));
}

RRX_TARGET_CLMUL static void clmul_wedge(uint64_t *out, const uint64_t *in, const uint64_t *x,
                                         int labels, int grade) {
    const rrx_table *table = &rrx_tables[labels][grade];
    gf64_wide sums[RRX_WIDEST_ROW];
    memset(sums, 0, table->size * sizeof(gf64_wide));
    for (int label = 0; label < labels; label++) {
        uint64_t factor = x[label];
        if (!factor) continue;
        const rrx_pair *pair = table->pairs[label], *end = table->pairs[label + 1];
        for (; pair < end; pair++)
            sums[pair->out] = gf64_add(sums[pair->out], gf64_product(in[pair->in], factor));
    }
    for (int i = 0; i < table->size; i++) out[i] ^= gf64_reduce(sums[i]);
}

RRX_TARGET_CLMUL static uint64_t clmul_spin(uint64_t seed, int64_t products) {
    gf64_wide chains[8], all = gf64_zero();
    for (int i = 0; i < 8; i++) chains[i] = gf64_product(seed, seed + i);
    for (; products > 0; products -= 8)
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++) chains[i] = gf64_product(gf64_low(chains[i]), seed);
    for (int i = 0; i < 8; i++) all = gf64_add(all, chains[i]);
    return gf64_reduce(all);
}

#endif
