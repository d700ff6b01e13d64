/* Further resources: a mix takes at least the cycles that its forms spend on any one of them. */
#include "model/limits.h"

static bool applies(const Mapping *mapping)
{
    return mapping->resources && names_count(mapping->resources) > 0;
}

static LimitBound bound(const Mapping *mapping, const Mix *mix)
{
    LimitBound busiest = {0};
    for (uint32_t r = 0; r < names_count(mapping->resources); r++) {
        double cycles = 0;
        for (size_t i = 0; i < mix->term_count; i++)
            cycles += mix->terms[i].count * mapping->of[mix->terms[i].form].resources[r];
        if (cycles > busiest.cycles)
            busiest = (LimitBound){cycles, names_get(mapping->resources, r)};
    }
    return busiest;
}

const CoreLimit resource_limit = {applies, bound};
