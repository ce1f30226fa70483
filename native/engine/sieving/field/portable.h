/* GF(2^8) in plain 64-bit words, with GFNI's modulus and so its values. Included by field.h. */

#define RRX_LOW_BITS 0x0101010101010101ULL

typedef struct {
    uint64_t doubled[8]; /* the factor times 2^bit, in each byte */
} portable_factor;

static inline portable_factor portable_prepare(uint64_t factor) {
    portable_factor prepared;
    for (int bit = 0; bit < 8; bit++) {
        prepared.doubled[bit] = factor;
        factor = (factor & RRX_LOW_BITS * 0x7F) << 1 ^ (factor >> 7 & RRX_LOW_BITS) * 0x1B;
    }
    return prepared;
}

static inline uint64_t portable_times(uint64_t word, const portable_factor *factor) {
    uint64_t product = 0;
#pragma GCC unroll 8
    for (int bit = 0; bit < 8; bit++)
        product ^= (word >> bit & RRX_LOW_BITS) * 0xFF & factor->doubled[bit];
    return product;
}

static void portable_combine(uint64_t *out, const rrx_term *terms, int count, int64_t begin,
                             int64_t end, int adds) {
    if (!adds) memset(out + begin, 0, 8 * (end - begin));
    for (const rrx_term *term = terms; term < terms + count; term++) {
        const portable_factor factor = portable_prepare(term->factor);
        for (int64_t i = begin; i < end; i++)
            out[i] ^= portable_times(term->upper[i] ^ *rrx_row_at(term->lower, i), &factor);
    }
}

static void portable_wedge(const rrx_sum *sum, int count, int64_t offset, const uint64_t *in,
                           int dimensions, int grade) {
    const rrx_table *table = &rrx_tables[dimensions][grade];
    uint64_t *out = sum->out + offset;
    memcpy(out, rrx_row_at(sum->base, offset), 8 * table->size);
    for (const rrx_multiple *each = sum->multiples; each < sum->multiples + count; each++) {
        const portable_factor factor = portable_prepare(each->factor);
        for (int i = 0; i < table->size; i++) out[i] ^= portable_times(each->row[offset + i], &factor);
    }
    for (int dimension = 0; dimension < dimensions; dimension++) {
        if (!sum->x[dimension]) continue;
        const portable_factor factor = portable_prepare(sum->x[dimension]);
        const rrx_pair *pair = table->pairs[dimension], *end = table->pairs[dimension + 1];
        for (; pair < end; pair++) out[pair->out] ^= portable_times(in[pair->in], &factor);
    }
}

static uint64_t portable_spin(uint64_t seed, int64_t products) {
    portable_factor factor = portable_prepare(seed);
    uint64_t all = 0;
    for (; products > 0; products--) all ^= portable_times(seed + (uint64_t)products, &factor);
    return all;
}
