/* Which loads of a loop read what one of its stores wrote. */
#pragma once

#include "analyze/step.h"

#define NO_STEP UINT32_MAX

/* A step, some iterations back. */
typedef struct {
    uint32_t step;
    uint32_t distance;
} Producer;

/* For each step, the store that it loads from, or NO_STEP. Two addresses count as the same only if
 * copies of registers and additions of constants make them so. The caller frees the result. */
Producer *forwarding_find(Arch arch, const Step *steps, size_t count);
