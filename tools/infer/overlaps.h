/* Finds how the blockers' port sets overlap. Their sizes are known from their rates.
 *
 * A beam search places the blockers one by one, the widest first. Then each is placed again beside
 * all others, until none moves. share/doc/floods.md gives the cost. */
#pragma once

#include "infer/counts.h"
#include "search/search.h"

/* Fills in `ports`, by blocker of the counts. A blocker that is pinned has the ports of its row,
 * or none if no ports limit it there. */
void overlaps_find(const Counts *counts, const Measurements *measurements,
                   const SearchSettings *settings, Ports ports[MAX_BLOCKERS]);

/* The ports that a chain of overlapping sets links to those of the blocker. */
Ports overlaps_cluster(const Ports *ports, uint32_t count, uint32_t blocker);
