#include "model/subsets.h"

#include "base/vectors.h"

static const SubsetRoutines *const by_set[VECTOR_SETS + 1] = {
#if defined(__x86_64__)
    [VECTORS_AVX512] = &avx512_subsets,
    [VECTORS_AVX2] = &avx2_subsets,
#elif defined(__aarch64__)
    [VECTORS_NEON] = &neon_subsets,
#endif
    [VECTORS_PORTABLE] = &portable_subsets,
};

const SubsetRoutines *subset_routines(size_t rank)
{
    return by_set[vector_set(rank)];
}
