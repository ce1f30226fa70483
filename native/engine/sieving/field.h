/* The sieve's arithmetic on 8-byte cells, for each instruction set.
 *
 * A cell is eight independent elements of GF(2^8) (gfni, portable) or one of GF(2^64) (clmul).
 * A row holds the minors of one grade, by label subsets in ascending order as bit masks.
 */
#ifndef RRX_FIELD_H
#define RRX_FIELD_H

#include <string.h>

#include "common/gf64.h"
#include "cpu.h"
#include "wedge_tables.h"

enum { RRX_MOST_TERMS = 8 };

typedef struct {
    const uint64_t *upper, *lower; /* two prefix sums, whose difference is a window */
    uint64_t factor;
} rrx_term;

typedef struct {
    /* out[i] += sum of factor * (upper[i] + lower[i]), for begin <= i < end.
       Rows are padded to whole vectors, or so short that an overrun is harmless. */
    void (*combine)(uint64_t *out, const rrx_term *terms, int count, int64_t begin, int64_t end);
    /* out[i] += factor * in[i] */
    void (*scale)(uint64_t *out, const uint64_t *in, uint64_t factor, int64_t size);
    /* out += in ^ x, where `out` has that grade. May touch, but not change, 7 cells past a row. */
    void (*wedge)(uint64_t *out, const uint64_t *in, const uint64_t *x, int labels, int grade);
    /* Makes at least `products` products in registers, to show what the machine can do. */
    uint64_t (*spin)(uint64_t seed, int64_t products);
} rrx_field;

#define RRX_JOIN(prefix, name) prefix##_##name
#define RRX_NAME(prefix, name) RRX_JOIN(prefix, name)
#define RRX_FIELD(prefix) \
    (rrx_field) { prefix##_combine, prefix##_scale, prefix##_wedge, prefix##_spin }

#include "field_gfni.h"
#include "field_portable.h"
#ifdef RRX_TARGET_CLMUL
#define VECTOR gf64_128
#include "field_clmul.h"
#endif
#ifdef RRX_X86
#define VECTOR gf64_256
#include "field_clmul.h"
#endif

static rrx_field rrx_field_of(int isa) {
#ifdef RRX_X86
    if (isa == RRX_GFNI) return RRX_FIELD(gfni);
    if (isa == RRX_CLMUL && rrx_gf64_supported(RRX_GF64_256)) return RRX_FIELD(gf64_256);
#endif
#ifdef RRX_TARGET_CLMUL
    if (isa == RRX_CLMUL) return RRX_FIELD(gf64_128);
#endif
    return RRX_FIELD(portable);
}

#endif
