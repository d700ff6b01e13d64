/* A load that memory renaming serves can compete with the stores, and not with the other loads. An
 * update of memory whose load is renamed has a rate of its own. */
#include <math.h>

#include "analyze/bounds.h"

double bound_renaming(Analysis *analysis, Text *cause)
{
    if (!analysis->renamed_loads && !analysis->renamed_updates)
        return NAN;
    size_t stores = 0;
    for (size_t i = 0; i < analysis->region->count; i++)
        stores += is_traced_store(&analysis->steps[i]);
    text_printf(cause, "%s and ", counted(stores, "store", "stores").text);
    text_add(cause, counted(analysis->renamed_loads + analysis->renamed_updates, "renamed load",
                            "renamed loads")
                        .text);
    double access = analysis->core->of[CORE_RENAMED_ACCESS];
    double update = core_value(analysis->core, CORE_RENAMED_UPDATE, access);
    return (double)(stores - analysis->renamed_updates + analysis->renamed_loads) * access +
           (double)analysis->renamed_updates * update;
}
