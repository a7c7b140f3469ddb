/* Vectors of realisations. All that differs between instruction sets is in this file. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(KERNEL_avx512)
#include <immintrin.h>
#define KERNEL kernel_avx512
#define KERNEL_NAME "avx512"
enum { LANES = 16, MODES_AT_ONCE = 8, STAGE_NEURONS = 4 };
#elif defined(KERNEL_avx2)
#include <immintrin.h>
#define KERNEL kernel_avx2
#define KERNEL_NAME "avx2"
enum { LANES = 8, MODES_AT_ONCE = 4, STAGE_NEURONS = 4 };
#else
#define KERNEL kernel_portable
#define KERNEL_NAME "portable"
enum { LANES = 4, MODES_AT_ONCE = 4, STAGE_NEURONS = 2 };
#endif

#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")

typedef float vfloat __attribute__((vector_size(4 * LANES)));
typedef int32_t vint __attribute__((vector_size(4 * LANES)));
typedef uint32_t vuint __attribute__((vector_size(4 * LANES)));
typedef uint64_t vpair __attribute__((vector_size(4 * LANES)));

INLINE vfloat splat(float value)
{
    return value - (vfloat){0};
}

/* Keeps the compiler from loading a value anew for each use. */
INLINE vfloat in_register(vfloat value)
{
#ifdef __x86_64__
    __asm__("" : "+v"(value));
#endif
    return value;
}

/* `value` where the mask is all ones, otherwise zero. */
INLINE vfloat where(vint mask, vfloat value)
{
    return (vfloat)(mask & (vint)value);
}

INLINE vfloat vabs(vfloat value)
{
    return (vfloat)((vint)value & INT32_MAX);
}

/* a * b + c, rounded once. */
INLINE vfloat vfma(vfloat a, vfloat b, vfloat c)
{
#if defined(KERNEL_avx512)
    return _mm512_fmadd_ps(a, b, c);
#elif defined(KERNEL_avx2)
    return _mm256_fmadd_ps(a, b, c);
#else
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        c[lane] = __builtin_fmaf(a[lane], b[lane], c[lane]);
    return c;
#endif
}

/* b unless a is greater, and so b if a is NaN. */
INLINE vfloat vmax(vfloat a, vfloat b)
{
#if defined(KERNEL_avx512)
    return _mm512_max_ps(a, b);
#elif defined(KERNEL_avx2)
    return _mm256_max_ps(a, b);
#else
    return (vfloat)((vint)where(a > b, a) | (vint)where(~(a > b), b));
#endif
}

/* The 64-bit products of the even lanes. */
INLINE vpair multiply_even(vpair a, uint32_t factor)
{
#if defined(KERNEL_avx512)
    return (vpair)_mm512_mul_epu32((__m512i)a, _mm512_set1_epi64(factor));
#elif defined(KERNEL_avx2)
    return (vpair)_mm256_mul_epu32((__m256i)a, _mm256_set1_epi64x(factor));
#else
    return (a & UINT32_MAX) * factor;
#endif
}

/* The lanes in which y changed sign. */
#if defined(KERNEL_avx512)
typedef __mmask16 crossings;

INLINE crossings crossings_between(vfloat before, vfloat after)
{
    return _mm512_movepi32_mask((__m512i)((vint)before ^ (vint)after));
}

INLINE crossings crossings_where_listed(vfloat lag)
{
    return _mm512_cmp_ps_mask(lag, splat(0), _CMP_GE_OQ);
}

INLINE bool any_crossing(crossings crossed)
{
    return crossed != 0;
}

INLINE vfloat add_at_crossings(vfloat sum, crossings crossed, vfloat value)
{
    return _mm512_mask_add_ps(sum, crossed, sum, value);
}

INLINE vfloat choose_at_crossings(crossings crossed, vfloat value, vfloat otherwise)
{
    return _mm512_mask_mov_ps(otherwise, crossed, value);
}
#else
typedef vint crossings;

INLINE crossings crossings_between(vfloat before, vfloat after)
{
    return ((vint)before ^ (vint)after) >> 31;
}

INLINE crossings crossings_where_listed(vfloat lag)
{
    return lag >= 0.0F;
}

INLINE bool any_crossing(crossings crossed)
{
#if defined(KERNEL_avx2)
    return _mm256_movemask_ps((__m256)crossed) != 0;
#else
    return (crossed[0] | crossed[1] | crossed[2] | crossed[3]) != 0;
#endif
}

INLINE vfloat add_at_crossings(vfloat sum, crossings crossed, vfloat value)
{
    return sum + where(crossed, value);
}

INLINE vfloat choose_at_crossings(crossings crossed, vfloat value, vfloat otherwise)
{
    return (vfloat)((vint)where(crossed, value) | (vint)where(~crossed, otherwise));
}
#endif
