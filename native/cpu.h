/* Which vector instructions this CPU has. Every variant is compiled in, behind target attributes. */
#ifndef RRX_CPU_H
#define RRX_CPU_H

#include <stdint.h>

enum { RRX_GFNI, RRX_CLMUL, RRX_PORTABLE };

#if defined(__x86_64__) || defined(RRX_EMULATED)
#define RRX_X86 1
#ifdef RRX_EMULATED /* by a test, which has defined the intrinsics in plain C */
#define RRX_TARGET(features)
#define RRX_CPU_SUPPORTS(feature) 1
#else
#include <immintrin.h>
#define RRX_TARGET(features) __attribute__((target(features)))
#define RRX_CPU_SUPPORTS(feature) __builtin_cpu_supports(feature)
#endif
#define RRX_TARGET_GFNI RRX_TARGET("gfni,avx512f,avx512bw,avx512vl")
#define RRX_TARGET_CLMUL RRX_TARGET("pclmul")
#elif defined(__aarch64__)
#define RRX_ARM 1
#include <arm_neon.h>
#if defined(__linux__)
#include <sys/auxv.h>
#endif
#if defined(__clang__)
#define RRX_TARGET_CLMUL __attribute__((target("crypto")))
#else
#define RRX_TARGET_CLMUL __attribute__((target("+crypto")))
#endif
#endif

#ifdef _OPENMP
#define RRX_HAS_OPENMP 1
#else
#define RRX_HAS_OPENMP 0
#endif

static inline int rrx_cpu_has(int isa) {
#if defined(RRX_X86)
    /* `gfni` implies `clmul`, so a kernel without a GFNI variant can fall back on it. */
    if (isa == RRX_GFNI)
        return RRX_CPU_SUPPORTS("gfni") && RRX_CPU_SUPPORTS("avx512bw") &&
               RRX_CPU_SUPPORTS("avx512vl") && RRX_CPU_SUPPORTS("pclmul");
    if (isa == RRX_CLMUL) return RRX_CPU_SUPPORTS("pclmul") != 0;
#elif defined(RRX_ARM) && defined(__linux__)
    if (isa == RRX_CLMUL) return (getauxval(AT_HWCAP) & HWCAP_PMULL) != 0;
#elif defined(RRX_ARM) && defined(__APPLE__)
    if (isa == RRX_CLMUL) return 1;
#endif
    return isa == RRX_PORTABLE;
}

#endif
