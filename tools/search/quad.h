/* Four floats at a time. Every x86-64 and AArch64 processor has such vectors, and the search's
 * are too short to gain much from wider ones, so one code path rounds alike everywhere. */
#pragma once

#include <stdint.h>

#if defined(__SSE2__)
#include <xmmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

typedef float Quad __attribute__((vector_size(16), may_alias));
typedef int32_t QuadBits __attribute__((vector_size(16), may_alias));

static inline Quad quad_of(float x)
{
    return (Quad){x, x, x, x};
}

static inline Quad quad_max(Quad a, Quad b)
{
#if defined(__SSE2__)
    return _mm_max_ps(a, b);
#elif defined(__aarch64__)
    return (Quad)vmaxq_f32((float32x4_t)a, (float32x4_t)b);
#else
    QuadBits greater = a > b;
    return (Quad)(((QuadBits)a & greater) | ((QuadBits)b & ~greater));
#endif
}

static inline float quad_sum(Quad a)
{
    Quad pairs = a + __builtin_shufflevector(a, a, 2, 3, 0, 1);
    return pairs[0] + pairs[1];
}

static inline float quad_largest(Quad a)
{
    a = quad_max(a, __builtin_shufflevector(a, a, 2, 3, 0, 1));
    return quad_max(a, __builtin_shufflevector(a, a, 1, 0, 3, 2))[0];
}

/* log2, exact at the powers of two and linear between them: a float's bits read as a number. */
static inline Quad quad_rough_log2(Quad a)
{
    return __builtin_convertvector((QuadBits)a - (QuadBits)quad_of(1), Quad) * 0x1p-23F;
}

static inline void quad_transpose(Quad rows[4])
{
    Quad low01 = __builtin_shufflevector(rows[0], rows[1], 0, 4, 1, 5);
    Quad low23 = __builtin_shufflevector(rows[2], rows[3], 0, 4, 1, 5);
    Quad high01 = __builtin_shufflevector(rows[0], rows[1], 2, 6, 3, 7);
    Quad high23 = __builtin_shufflevector(rows[2], rows[3], 2, 6, 3, 7);
    rows[0] = __builtin_shufflevector(low01, low23, 0, 1, 4, 5);
    rows[1] = __builtin_shufflevector(low01, low23, 2, 3, 6, 7);
    rows[2] = __builtin_shufflevector(high01, high23, 0, 1, 4, 5);
    rows[3] = __builtin_shufflevector(high01, high23, 2, 3, 6, 7);
}
