/* The parts of the code to analyse. */
#pragma once

#include "asm/listing.h"
#include "asm/paths.h"

typedef enum { REGION_MARKED, REGION_LOOP, REGION_WHOLE } RegionKind;

/* One iteration: instructions in the order in which they run. Code with branches gives one region
 * for each path through it, and those stand together. */
typedef struct {
    RegionKind kind;
    const char *name; /* the marker's, else the function's, else "" */
    const Line **lines;
    size_t count;  /* at least 1 */
    bool *taken;   /* for each line, whether it is a jump or a branch that is taken on this path */
    size_t number; /* from 1 */
    size_t loop;   /* from 1; the same for all paths through one piece of code */
    size_t path, path_count; /* `path` counts from 1 */
    Notes notes;             /* from reading the code and following its control flow */
} Region;

typedef struct {
    Region *items;
    size_t count, capacity;
} Regions;

enum { DEFAULT_PATHS = 16, MAX_PATHS = 10000 };

/* A zeroed RegionOptions holds the defaults. */
typedef struct {
    bool whole;      /* all instructions once, whatever the markers and branches */
    bool outer;      /* also the loops that only repeat inner ones */
    long most_paths; /* that are all listed */
    LineCost cost;
} RegionOptions;

/* What LLVM-MCA, OSACA or IACA markers enclose; else the loops, inner ones first; else all of the
 * code. */
Regions regions_find(const Listing *code, const RegionOptions *options);
void regions_free(Regions *regions);

/* The lines of the region that stand first and last in the code. */
const Line *region_top(const Region *region);
const Line *region_bottom(const Region *region);

/* "Loop in f, lines 2 to 9, path 1 of 2" */
void region_title(Text *text, const Region *region);
