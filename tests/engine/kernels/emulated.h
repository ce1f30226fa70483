/* The x86 intrinsics of the kernels in plain C, from SIMDe, with a count of the products made. */
#define RRX_EMULATED
#define SIMDE_NO_NATIVE
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512/loadu.h>
#include <simde/x86/avx512/permutex2var.h>
#include <simde/x86/avx512/srli.h>
#include <simde/x86/avx512/storeu.h>
#include <simde/x86/avx512/unpackhi.h>
#include <simde/x86/avx512/unpacklo.h>
#include <simde/x86/clmul.h>
#include <simde/x86/gfni.h>

static int64_t products_made; /* of 8-byte words */

/* Out of line, or each of the kernels' many uses would be compiled anew. */
#define COUNTED(name, type, words, product)                                                       \
    __attribute__((noinline)) static type name(type a, type b, int halves) {                      \
        products_made += words;                                                                   \
        return product;                                                                           \
    }
#define BY_HALVES(clmul) (halves == 0x11 ? clmul(a, b, 0x11) : clmul(a, b, 0))
COUNTED(counted_128, simde__m128i, 1, BY_HALVES(simde_mm_clmulepi64_si128))
COUNTED(counted_256, simde__m256i, 2, BY_HALVES(simde_mm256_clmulepi64_epi128))
COUNTED(counted_512, simde__m512i, 4, BY_HALVES(simde_mm512_clmulepi64_epi128))
COUNTED(counted_bytes, simde__m512i, 8, simde_mm512_gf2p8mul_epi8(a, b))
#undef _mm_clmulepi64_si128
#undef _mm256_clmulepi64_epi128
#undef _mm512_clmulepi64_epi128
#undef _mm512_gf2p8mul_epi8
#define _mm_clmulepi64_si128 counted_128
#define _mm256_clmulepi64_epi128 counted_256
#define _mm512_clmulepi64_epi128 counted_512
#define _mm512_gf2p8mul_epi8(a, b) counted_bytes(a, b, 0)

/* What SIMDe 0.7 lacks. */
#define __mmask8 simde__mmask8
#ifndef _mm512_maskz_loadu_epi64
static simde__m512i _mm512_maskz_loadu_epi64(simde__mmask8 lanes, const uint64_t *from) {
    uint64_t words[8];
    for (int i = 0; i < 8; i++) words[i] = lanes >> i & 1 ? from[i] : 0;
    return simde_mm512_loadu_si512(words);
}
#endif
#ifndef _mm512_mask_storeu_epi64
static void _mm512_mask_storeu_epi64(uint64_t *to, simde__mmask8 lanes, simde__m512i words) {
    for (int i = 0; i < 8; i++)
        if (lanes >> i & 1) to[i] = words[i];
}
#endif
