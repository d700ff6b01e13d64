#include "model/limits.h"

#include "base/memory.h"

static const CoreLimit *const limits[] = {
    &issue_limit,
    &resource_limit,
};

bool limits_apply(const Mapping *mapping)
{
    for (size_t i = 0; i < COUNT_OF(limits); i++)
        if (limits[i]->applies(mapping))
            return true;
    return false;
}

LimitBound limits_bound(const Mapping *mapping, const Mix *mix)
{
    LimitBound tightest = {0};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        if (!limits[i]->applies(mapping))
            continue;
        LimitBound bound = limits[i]->bound(mapping, mix);
        if (bound.cycles > tightest.cycles)
            tightest = bound;
    }
    return tightest;
}
