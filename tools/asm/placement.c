#include "asm/placement.h"

unsigned placement_offset(const Region *region, unsigned placement)
{
    const Line *top = region_top(region);
    unsigned offset = top->address % CACHE_LINE_BYTES;
    return !top->line || !offset ? offset : placement * CODE_ALIGNMENT;
}

bool region_loops(const Region *region)
{
    for (size_t i = 0; i < region->count; i++)
        if (region->taken[i] && region->lines[i]->target <= region->lines[i]->address)
            return true;
    return region->kind == REGION_LOOP;
}
