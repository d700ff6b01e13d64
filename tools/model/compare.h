/* Compares mappings up to the names of their ports, which timings cannot tell. */
#pragma once

#include <stdbool.h>

#include "model/mapping.h"

/* A permutation: the new number of each port. */
typedef struct {
    uint8_t of[MAX_PORTS];
} Renaming;

/* A renaming of b's ports under which many forms have the same µops as in a. It comes from a local
 * search, so a better one may exist. Forms are matched by name. */
Renaming compare_mappings(const Mapping *a, const Mapping *b);

Ports ports_renamed(Ports ports, const Renaming *renaming);
void mapping_rename_ports(Mapping *mapping, const Renaming *renaming);
bool same_uops(const Decomposition *a, const Decomposition *b);

typedef struct {
    uint32_t forms; /* that both mappings have */
    uint32_t same;  /* of those, with the same µops on the ports as they are named */
} Overlap;

Overlap mappings_overlap(const Mapping *a, const Mapping *b);
