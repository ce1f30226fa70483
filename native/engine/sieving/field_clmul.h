/* GF(2^64) by carry-less multiplication, reducing each sum once.
 * field.h includes this once for each width, with VECTOR as one of gf64.h's types. */

#define WORDS ((int)(sizeof(VECTOR) / 8))
#define TARGET RRX_NAME(VECTOR, target)
#define TIMES RRX_NAME(VECTOR, times)
#define REDUCE RRX_NAME(VECTOR, reduce)

TARGET static void RRX_NAME(VECTOR, combine)(uint64_t *out, const rrx_term *terms, int count,
                                             int64_t begin, int64_t end) {
    const VECTOR zero = {0};
    for (int64_t i = begin; i < end; i += WORDS) {
        VECTOR even = zero, odd = zero;
        for (const rrx_term *term = terms; term < terms + count; term++) {
            VECTOR window = *(const VECTOR *)(term->upper + i) ^ *(const VECTOR *)(term->lower + i);
            VECTOR factor = zero + term->factor;
            even ^= TIMES(window, factor, 0);
            odd ^= TIMES(window, factor, 1);
        }
        *(VECTOR *)(out + i) ^= REDUCE(even, odd);
    }
}

TARGET static void RRX_NAME(VECTOR, scale)(uint64_t *out, const uint64_t *in, uint64_t factor,
                                           int64_t size) {
    const VECTOR zero = {0}, factors = zero + factor;
    int64_t i = 0;
    for (; i + WORDS <= size; i += WORDS) {
        VECTOR cells = *(const VECTOR *)(in + i);
        *(VECTOR *)(out + i) ^= REDUCE(TIMES(cells, factors, 0), TIMES(cells, factors, 1));
    }
    for (; i < size; i++) out[i] ^= REDUCE(TIMES(zero + in[i], factors, 0), zero)[0];
}

/* One product an instruction, since the pairs of a label are scattered. The sums of the even and
   of the odd cells are kept apart, as REDUCE takes them. */
TARGET static void RRX_NAME(VECTOR, wedge)(uint64_t *out, const uint64_t *in, const uint64_t *x,
                                           int labels, int grade) {
    const rrx_table *table = &rrx_tables[labels][grade];
    const int vectors = (table->size + WORDS - 1) / WORDS;
    gf64_128 sums[RRX_WIDEST_ROW + 2] __attribute__((aligned(64)));
    VECTOR *even = (VECTOR *)sums, *odd = (VECTOR *)(sums + RRX_ODD_PLACE);
    memset(even, 0, vectors * sizeof(VECTOR));
    memset(odd, 0, vectors * sizeof(VECTOR));
    for (int label = 0; label < labels; label++) {
        if (!x[label]) continue;
        const gf64_128 factor = {x[label]};
        const rrx_pair *pair = table->pairs[label], *end = table->pairs[label + 1];
        for (; pair < end; pair++)
            sums[pair->place] ^= gf64_128_times((gf64_128){in[pair->in]}, factor, 0);
    }
    for (int i = 0; i < vectors; i++) ((VECTOR *)out)[i] ^= REDUCE(even[i], odd[i]);
}

TARGET static uint64_t RRX_NAME(VECTOR, spin)(uint64_t seed, int64_t products) {
    const VECTOR zero = {0}, factor = zero + seed;
    VECTOR chains[8], all = zero;
    for (int i = 0; i < 8; i++) chains[i] = zero + (seed + i);
    for (; products > 0; products -= 8 * WORDS / 2)
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++) chains[i] = TIMES(chains[i], factor, 0);
    for (int i = 0; i < 8; i++) all ^= chains[i];
    return all[0];
}

#undef VECTOR
#undef WORDS
#undef TARGET
#undef TIMES
#undef REDUCE
