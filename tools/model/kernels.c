#include "model/kernels.h"

#include "base/memory.h"

static const VectorKernel *const compiled[] = {
#if defined(__x86_64__)
    &avx512_kernel,
    &avx2_kernel,
#elif defined(__aarch64__)
    &neon_kernel,
#endif
    &portable_kernel,
};

const VectorKernel *vector_kernel(size_t rank)
{
    for (size_t i = 0; i < COUNT_OF(compiled); i++)
        if (compiled[i]->runs_here() && rank-- == 0)
            return compiled[i];
    return NULL;
}
