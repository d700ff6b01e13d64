#include "search/scan.h"

#include "base/memory.h"

const Scanner *scanner(size_t rank)
{
    static const Scanner *const all[] = {
#ifdef __x86_64__
        &avx512_scanner,
        &avx2_scanner,
#endif
        &baseline_scanner,
    };
    for (size_t i = 0; i < COUNT_OF(all); i++)
        if (all[i]->runs_here() && rank-- == 0)
            return all[i];
    return NULL;
}
