#include "base/vectors.h"

#include <stdbool.h>

static bool runs_here(VectorSet set)
{
#if defined(__x86_64__)
    if (set == VECTORS_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512dq");
    if (set == VECTORS_AVX2)
        return __builtin_cpu_supports("avx2");
#elif defined(__aarch64__)
    if (set == VECTORS_NEON)
        return true;
#endif
    return set == VECTORS_PORTABLE;
}

VectorSet vector_set(size_t rank)
{
    VectorSet set = 0;
    while (set < VECTOR_SETS && !(runs_here(set) && rank-- == 0))
        set++;
    return set;
}
