/* The limits of a core other than its ports. A mix takes the cycles of the tightest of them, or of
 * its ports. A new kind of limit is a file limit_NAME.c and a line in the table in limits.c. */
#pragma once

#include "model/mapping.h"
#include "model/mix.h"

typedef struct {
    double cycles;
    const char *name; /* "issue", or a resource's; it lives as long as the mapping */
} LimitBound;

/* Whether the mapping has any such limit. */
bool limits_apply(const Mapping *mapping);

/* The tightest bound, or no cycles and no name. */
LimitBound limits_bound(const Mapping *mapping, const Mix *mix);

typedef struct {
    bool (*applies)(const Mapping *mapping);
    LimitBound (*bound)(const Mapping *mapping, const Mix *mix);
} CoreLimit;

extern const CoreLimit issue_limit, resource_limit;
