/* The addresses that a loop accesses, found by running it on made-up numbers. A register whose
 * value cannot be followed gets a fresh random one, so two addresses come out equal or close only
 * if copies of registers and additions of constants always make them so. */
#pragma once

#include "analyze/step.h"

typedef struct {
    const Step *steps;
    size_t count;
    unsigned iterations; /* at least 2 */
    uint64_t *addresses; /* by iteration, then by step; the caller frees them */
} Trace;

Trace trace_addresses(Arch arch, const Step *steps, size_t count);

static inline bool is_traced(const Step *step)
{
    return (step->match.loads || step->match.stores) && step->status != STATUS_UNKNOWN &&
           step->match.role == ROLE_ORDINARY;
}
