/* Accesses that cross a cache line however the data is aligned, as a vectorised stencil's do. */
#pragma once

#include "analyze/addresses.h"

/* Any stride returns to the same place in a line after this many iterations. */
enum { LINE_BYTES = 64, SPLIT_PERIOD = LINE_BYTES };

/* Sets how often each step crosses a line in SPLIT_PERIOD iterations, with every array at the
 * alignment that gives the fewest crossings. */
void splits_count(const Trace *trace, uint32_t *splits);
