/* The cycles that one iteration of a region takes, and what limits them. */
#pragma once

#include "analyze/pressure.h"
#include "analyze/step.h"
#include "asm/regions.h"
#include "model/simulator.h"

typedef enum { LIMIT_PORTS, LIMIT_ISSUE, LIMIT_CHAIN, LIMIT_SPLITS, LIMIT_NONE } Limit;

extern const char *const limit_names[LIMIT_NONE + 1];

typedef struct {
    const Region *region;
    size_t number; /* of the region, from 1 */
    Step *steps;   /* one for each of its lines */
    size_t count_of[STATUS_COUNT];
    size_t calls, inner_branches;
    size_t untimed; /* steps on the chain whose form has no latency */

    Mix mix; /* numbered as in the mapping */
    Pressure pressure;
    Ports busiest;
    double slots;
    double splits;             /* accesses per iteration that cross a cache line */
    unsigned chain_iterations; /* that one round of the chain spans */

    double bounds[LIMIT_NONE]; /* NaN where one does not apply */
    double cycles;
    Limit limit;
    Notes notes; /* the region's, and whatever else makes `cycles` a guess or a bound */
} Analysis;

Analysis analysis_of(const Costing *costing, Simulator *simulator, const Region *region,
                     size_t number);
void analysis_free(Analysis *analysis);

/* Whether something was left out: an unknown instruction, or a function that it calls. */
bool analysis_is_lower_bound(const Analysis *analysis);
