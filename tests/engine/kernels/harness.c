/* Every variant of the sieve's and the published recurrence's arithmetic, by name, on any CPU. */
#include "emulated.h"

#include "engine/sieving/field/field.h"
#include "published/lines.h"

static rrx_field field;

void choose(const char *name) {
    rrx_make_tables();
    field = (rrx_field){0};
#define OFFER(variant) \
    if (!strcmp(name, #variant)) field = RRX_FIELD(variant)
    OFFER(gfni);
    OFFER(portable);
    OFFER(clmul);
    OFFER(clmul_avx512);
    OFFER(clmul_256);
    OFFER(clmul_512);
}

/* Rows 2i and 2i + 1 make term i; every third term has no lower row. */
void combine(uint64_t *out, const uint64_t *rows, int64_t stride, const uint64_t *factors,
             int64_t count, int64_t begin, int64_t end, int64_t adds) {
    rrx_term terms[16];
    for (int i = 0; i < count; i++) {
        const uint64_t *upper = rows + 2 * i * stride;
        terms[i] = (rrx_term){upper, i % 3 == 1 ? NULL : upper + stride, factors[i]};
    }
    field.combine(out, terms, count, begin, end, adds);
}

void wedge(uint64_t *out, const uint64_t *base, const uint64_t *in, const uint64_t *x,
           const uint64_t *rows, int64_t stride, const uint64_t *factors, int64_t count,
           int64_t offset, int64_t dimensions, int64_t grade) {
    rrx_multiple multiples[16];
    for (int i = 0; i < count; i++) multiples[i] = (rrx_multiple){rows + i * stride, factors[i]};
    field.wedge(&(rrx_sum){out, base, x, multiples}, count, offset, in, dimensions, grade);
}

/* Returns the products that the emulated instructions made. */
int64_t spin(uint64_t *result, const uint64_t *seed, int64_t products) {
    products_made = 0;
    *result = field.spin(*seed, products);
    return products_made;
}

void lines(int64_t variant, uint64_t *out, const uint64_t *previous, const uint64_t *x,
           const uint64_t *y, const int32_t *entries, const int32_t *heads, const int32_t *firsts,
           const int32_t *counts, int64_t arcs, int64_t stride) {
    rrx_add_products(variant,
                     &(rrx_run){out, previous, x, y, entries, heads, firsts, counts, arcs, stride});
}
