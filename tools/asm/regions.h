/* The parts of the code to analyse. */
#pragma once

#include "asm/listing.h"
#include "asm/notes.h"

typedef enum { REGION_MARKED, REGION_LOOP, REGION_WHOLE } RegionKind;

/* One iteration: instructions in the order in which they run. Code with branches gives one region
 * for each path through it, and those stand together and share a number. */
typedef struct {
    RegionKind kind;
    const char *name; /* the marker's, else the function's, else "" */
    const Line **lines;
    size_t count;  /* at least 1 */
    bool *taken;   /* for each line, whether it is a jump or a branch that is taken on this path */
    size_t number; /* from 1 */
    size_t path, path_count; /* `path` counts from 1 */
    Notes notes;             /* from reading the code and following its control flow */
} Region;

typedef struct {
    Region *items;
    size_t count, capacity;
} Regions;

/* What LLVM-MCA, OSACA or IACA markers enclose; else the innermost loops; else, or if `whole`, all
 * of the code. Regions come in the order in which they begin. */
Regions regions_find(const Listing *code, bool whole);
void regions_free(Regions *regions);
