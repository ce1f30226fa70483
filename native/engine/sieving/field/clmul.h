/* GF(2^64) by carry-less multiplication. field.h includes this once for each VARIANT, with its
 * TARGET and with VECTOR as one of gf64.h's types.
 *
 * Invariant: a sum stays in a register, unreduced, from its first product to its last. So each word
 * of a result is reduced once and stored once.
 */

#define OWN(name) RRX_NAME(VARIANT, name)
#define WORDS ((int)(sizeof(VECTOR) / 8))
#define TIMES RRX_NAME(VECTOR, times)
#define INLINE TARGET static inline __attribute__((always_inline))

INLINE void OWN(combine_vectors)(uint64_t *out, const rrx_term *terms, int count, int64_t offset,
                                 int adds, const int vectors) {
    const VECTOR zero = {0};
    VECTOR even[8 / WORDS], odd[8 / WORDS], *sums = (VECTOR *)(out + offset);
    RRX_EACH(i, vectors) even[i] = odd[i] = zero;
    for (const rrx_term *term = terms; term < terms + count; term++) {
        const VECTOR factor = zero + term->factor, *upper = (const VECTOR *)(term->upper + offset);
        const VECTOR *lower = (const VECTOR *)rrx_row_at(term->lower, offset);
        RRX_EACH(i, vectors) {
            const VECTOR window = upper[i] ^ lower[i];
            even[i] ^= TIMES(window, factor, 0);
            odd[i] ^= TIMES(window, factor, 1);
        }
    }
    const VECTOR *base = adds ? sums : (const VECTOR *)rrx_zeros;
    RRX_EACH(i, vectors) sums[i] = base[i] ^ RRX_NAME(VECTOR, reduce)(even[i], odd[i]);
}

TARGET static void OWN(combine)(uint64_t *out, const rrx_term *terms, int count, int64_t begin,
                                int64_t end, int adds) {
    for (; end - begin > 4; begin += 8)
        OWN(combine_vectors)(out, terms, count, begin, adds, 8 / WORDS);
    for (; begin < end; begin += WORDS) OWN(combine_vectors)(out, terms, count, begin, adds, 1);
}

INLINE void OWN(add_multiple)(gf64_128 *sums, const uint64_t *row, uint64_t factor, const int size) {
    const gf64_128 factors = {factor, factor};
    RRX_EACH(i, size / 2) {
        const gf64_128 words = ((const gf64_128 *)row)[i];
        sums[2 * i] ^= gf64_128_times(words, factors, 0);
        sums[2 * i + 1] ^= gf64_128_times(words, factors, 1);
    }
    if (size % 2) sums[size - 1] ^= gf64_128_times((gf64_128){row[size - 1]}, factors, 0);
}

/* `low` is a constant, so the loops over the block unroll and their tables fold away. */
INLINE void OWN(wedge_block)(const rrx_sum *sum, int count, int64_t offset, const uint64_t *in,
                             const rrx_block *block, int has_low, const int low) {
    const int size = rrx_low_sizes[low];
    const uint64_t *x = sum->x;
    gf64_128 sums[RRX_WIDEST_BLOCK];
    RRX_EACH(i, size) sums[i] = (gf64_128){0};
    if (low && has_low) {
        const uint64_t *row = in + block->in;
        RRX_EACH(i, size) RRX_EACH(dimension, RRX_LOW_DIMENSIONS) {
            const int set = rrx_low_sets[low][i];
            if (set >> dimension & 1)
                sums[i] ^= gf64_128_times((gf64_128){row[rrx_low_ranks[set ^ 1 << dimension]]},
                                          (gf64_128){x[dimension]}, 0);
        }
    }
    for (int i = 0; i < block->highs; i++)
        if (x[block->dimension[i]])
            OWN(add_multiple)(sums, in + block->from[i], x[block->dimension[i]], size);
    offset += block->out;
    for (const rrx_multiple *each = sum->multiples; each < sum->multiples + count; each++)
        OWN(add_multiple)(sums, each->row + offset, each->factor, size);
    uint64_t *out = sum->out + offset;
    const uint64_t *base = rrx_row_at(sum->base, offset);
    RRX_EACH(i, size / 2)
    ((gf64_128 *)out)[i] = ((const gf64_128 *)base)[i] ^ gf64_128_reduce(sums[2 * i], sums[2 * i + 1]);
    if (size % 2) out[size - 1] = base[size - 1] ^ gf64_128_reduce(sums[size - 1], sums[size - 1])[0];
}

TARGET static void OWN(wedge)(const rrx_sum *shared, int count, int64_t offset, const uint64_t *in,
                              int dimensions, int grade) {
    const rrx_sum sum = *shared;
    const rrx_table *table = &rrx_tables[dimensions][grade];
    /* With colours most of x is zero. */
    const int has_low = dimensions >= RRX_LOW_DIMENSIONS &&
                        (sum.x[0] | sum.x[1] | sum.x[2] | sum.x[3] | sum.x[4]);
    for (const rrx_block *block = table->blocks; block < table->blocks_end; block++) {
        switch (block->low) {
        case 0: OWN(wedge_block)(&sum, count, offset, in, block, has_low, 0); break;
        case 1: OWN(wedge_block)(&sum, count, offset, in, block, has_low, 1); break;
        case 2: OWN(wedge_block)(&sum, count, offset, in, block, has_low, 2); break;
        case 3: OWN(wedge_block)(&sum, count, offset, in, block, has_low, 3); break;
        case 4: OWN(wedge_block)(&sum, count, offset, in, block, has_low, 4); break;
        default: OWN(wedge_block)(&sum, count, offset, in, block, has_low, 5);
        }
    }
}

TARGET static uint64_t OWN(spin)(uint64_t seed, int64_t products) {
    const VECTOR zero = {0}, factor = zero + seed;
    VECTOR chains[8], all = zero;
    RRX_EACH(i, 8) chains[i] = zero + (seed + i);
    for (; products > 0; products -= 8 * WORDS / 2)
        RRX_EACH(i, 8) chains[i] = TIMES(chains[i], factor, 0);
    RRX_EACH(i, 8) all ^= chains[i];
    return all[0];
}

#undef VARIANT
#undef TARGET
#undef VECTOR
#undef OWN
#undef WORDS
#undef TIMES
#undef INLINE
