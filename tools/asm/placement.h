/* Where in a cache line a loop starts, which can decide how fast a core fetches it. */
#pragma once

#include "asm/regions.h"

/* Compilers and linkers align code to 16 bytes. */
enum { CACHE_LINE_BYTES = 64, CODE_ALIGNMENT = 16, PLACEMENTS = CACHE_LINE_BYTES / CODE_ALIGNMENT };

/* The offset of the region's top in each of PLACEMENTS equally likely cases. They are all the same
 * in a binary, and in a text that has the region start a line. */
unsigned placement_offset(const Region *region, unsigned placement);

/* Whether the region jumps back, as a loop does. Any other is taken to be unrolled. */
bool region_loops(const Region *region);
