/* The front end: a mix takes at least its issue slots divided by the issue width. */
#include "model/limits.h"

static bool applies(const Mapping *mapping)
{
    return mapping->width > 0;
}

static LimitBound bound(const Mapping *mapping, const Mix *mix)
{
    double slots = 0;
    for (size_t i = 0; i < mix->term_count; i++)
        slots += mix->terms[i].count * mapping->of[mix->terms[i].form].slots;
    return (LimitBound){slots / mapping->width, "issue"};
}

const CoreLimit issue_limit = {applies, bound};
