/* A load that memory renaming serves can compete with the stores, and not with the other loads. */
#include <math.h>

#include "analyze/bounds.h"

double bound_renaming(Analysis *analysis, Text *cause)
{
    if (!analysis->renamed_loads)
        return NAN;
    size_t stores = 0;
    for (size_t i = 0; i < analysis->region->count; i++)
        stores += is_traced_store(&analysis->steps[i]);
    text_printf(cause, "%s and ", counted(stores, "store", "stores").text);
    text_add(cause, counted(analysis->renamed_loads, "renamed load", "renamed loads").text);
    return (double)(stores + analysis->renamed_loads) * analysis->core->of[CORE_RENAMED_ACCESS];
}
