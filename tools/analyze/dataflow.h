/* What the instructions of a loop wait for: registers, flags and memory. */
#pragma once

#include "analyze/addresses.h"
#include "analyze/chain.h"
#include "analyze/waits.h"

/* The values of a step: its moved base register, the address of its store, and its results. */
enum { VALUE_UPDATE, VALUE_ADDRESS, VALUE_RESULT, VALUES_PER_STEP = VALUE_RESULT + MAX_RESULTS };

typedef struct {
    Dependencies dependencies;
    size_t renamed_loads;   /* that get their bytes by memory renaming, and do not also store */
    size_t renamed_updates; /* that do store */
} Dataflow;

/* `is_loop` is false for code that repeats by being unrolled. The caller frees the items, whose
 * assumptions are those of waits.h. `notes` gets the dependencies that are assumed not to exist. */
Dataflow dataflow_of(const Costing *costing, const Trace *trace, bool is_loop, Notes *notes);
