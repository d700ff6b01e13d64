/* The mixes that are most worth measuring next: those on which candidate mappings disagree. */
#pragma once

#include "design/sampling.h"
#include "model/mapping.h"

/* Adds `count` mixes, spread over the plan's first `form_count` forms; fewer only if hardly any
 * more exist. They hold only forms that all candidates have, and none of the plan's exclusions.
 * `redraw` is not used. */
void plan_add_disputed(Plan *plan, size_t count, Mapping *const *candidates, size_t candidate_count,
                       uint32_t form_count, Sampling sampling);
