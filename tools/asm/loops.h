/* Finds loops by the flow of control. */
#pragma once

#include "asm/listing.h"

/* Lines of the code, without `end`. */
typedef struct {
    size_t first, end;
} Span;

/* A loop runs from the target of a backward branch to that branch, if a path between the two leads
 * there. Returns those that hold no other, in order, and sets `off_path` for their lines that lie
 * on no such path. The caller frees the result. */
Span *innermost_loops(const Listing *code, bool *off_path, size_t *count);
