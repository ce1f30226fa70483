/* The sieve's arithmetic on 8-byte words, for each instruction set.
 *
 * A word is eight independent elements of GF(2^8) (gfni, portable) or one of GF(2^64) (clmul).
 * A row holds the minors of one grade, by subsets of the dimensions in ascending order as bit masks.
 * Invariant: all variants of one field give the same values. Each may read, but never uses, up to
 * 15 words past a row.
 */
#ifndef RRX_FIELD_H
#define RRX_FIELD_H

#include <string.h>

#include "common/gf64.h"
#include "cpu.h"
#include "wedge_tables.h"

typedef struct {
    const uint64_t *upper, *lower; /* two prefix sums, whose difference is a window; NULL: zeros */
    uint64_t factor;
} rrx_term;

typedef struct {
    const uint64_t *row;
    uint64_t factor;
} rrx_multiple;

/* out = base + in ^ x + the sum of `multiples`. All rows but `in` have the given grade, and begin
   `offset` words after their pointers. `out` overlaps none of the others. */
typedef struct {
    uint64_t *out;
    const uint64_t *base; /* NULL: zeros */
    const uint64_t *x;
    rrx_multiple *multiples;
} rrx_sum;

typedef struct {
    /* out[i] = the sum of factor * (upper[i] + lower[i]), plus out[i] if `adds`, for
       begin <= i < end. `begin` is a multiple of 8, and `out` has room up to the next after `end`. */
    void (*combine)(uint64_t *out, const rrx_term *terms, int count, int64_t begin, int64_t end,
                    int adds);
    /* Makes the sum with its first `count` multiples, and writes no word outside its row. */
    void (*wedge)(const rrx_sum *sum, int count, int64_t offset, const uint64_t *in, int dimensions,
                  int grade);
    /* Makes that many products, a multiple of 64, in registers, to show what the machine can do. */
    uint64_t (*spin)(uint64_t seed, int64_t products);
} rrx_field;

static const uint64_t rrx_zeros[RRX_WIDEST_ROW + 8] __attribute__((aligned(64))) = {0};

static inline const uint64_t *rrx_row_at(const uint64_t *row, int64_t offset) {
    return row ? row + offset : rrx_zeros;
}

#define RRX_EACH(i, count) _Pragma("GCC unroll 10") for (int i = 0; i < (count); i++)
#define RRX_JOIN(prefix, name) prefix##_##name
#define RRX_NAME(prefix, name) RRX_JOIN(prefix, name)
#define RRX_FIELD(prefix) (rrx_field) { prefix##_combine, prefix##_wedge, prefix##_spin }

#include "portable.h"
#ifdef RRX_TARGET_CLMUL
#define VARIANT clmul
#define TARGET RRX_TARGET_CLMUL
#define VECTOR gf64_128
#include "clmul.h"
#endif
#ifdef RRX_X86
/* The same products, with fewer instructions around them: no copies, and sums of three. */
#define VARIANT clmul_avx512
#define TARGET RRX_TARGET("pclmul,avx512f,avx512vl")
#define VECTOR gf64_128
#include "clmul.h"
#define VARIANT clmul_256
#define TARGET gf64_256_target
#define VECTOR gf64_256
#include "clmul.h"
#define VARIANT clmul_512
#define TARGET gf64_512_target
#define BYTEWISE 0
#include "avx512.h"
#define VARIANT gfni
#define TARGET RRX_TARGET_GFNI
#define BYTEWISE 1
#include "avx512.h"
#endif

static rrx_field rrx_field_of(int isa) {
#ifdef RRX_X86
    if (isa == RRX_GFNI) return RRX_FIELD(gfni);
    if (isa == RRX_CLMUL && rrx_gf64_supported(RRX_GF64_512)) return RRX_FIELD(clmul_512);
    if (isa == RRX_CLMUL && rrx_gf64_supported(RRX_GF64_256)) return RRX_FIELD(clmul_256);
    if (isa == RRX_CLMUL && RRX_CPU_SUPPORTS("avx512vl")) return RRX_FIELD(clmul_avx512);
#endif
#ifdef RRX_TARGET_CLMUL
    if (isa == RRX_CLMUL) return RRX_FIELD(clmul);
#endif
    return RRX_FIELD(portable);
}

#endif
