/* Chooses mixes while measurements are too scarce for any search to get every form right.
 *
 * A few anchor forms are first measured among themselves, which shows the ports. After that each
 * mix sets one doubtful form beside anchors, so that its time tells of that form alone. */
#pragma once

#include "design/sampling.h"
#include "model/mapping.h"
#include "model/measurements.h"

/* Adds up to `count` mixes. The plan's forms are those of the measurements, and every candidate
 * has them all. */
void plan_add_interview(Plan *plan, size_t count, Mapping *const *candidates,
                        size_t candidate_count, const Measurements *measurements,
                        Sampling sampling);
