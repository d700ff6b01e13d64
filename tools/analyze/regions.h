/* The parts of the code to analyse. */
#pragma once

#include "analyze/listing.h"

typedef enum { REGION_MARKED, REGION_LOOP, REGION_WHOLE } RegionKind;

typedef struct {
    RegionKind kind;
    const char *name; /* the marker's, else the function's, else "" */
    const Line **lines;
    size_t count; /* at least 1 */
} Region;

typedef struct {
    Region *items;
    size_t count, capacity;
} Regions;

/* What LLVM-MCA, OSACA or IACA markers enclose; else the innermost loops; else, or if `whole`, all
 * of the code. Regions come in the order in which they begin. */
Regions regions_find(const Listing *code, bool whole);
void regions_free(Regions *regions);
