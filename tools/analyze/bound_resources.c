/* The cycles on the busiest of the mapping's further resources, such as a divider. */
#include <math.h>

#include "analyze/bounds.h"

double bound_resources(Analysis *analysis, Text *cause)
{
    LimitBound busiest = resource_limit.bound(analysis->costing->mapping, &analysis->mix);
    if (!busiest.name)
        return NAN;
    text_printf(cause, "the resource %s, which is no port", busiest.name);
    return busiest.cycles;
}
