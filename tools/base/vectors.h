/* Chooses among vector instruction sets. A module with vector routines has one file for each set,
 * and a table of them by VectorSet. */
#pragma once

#include <stddef.h>

typedef enum {
    VECTORS_AVX512,
    VECTORS_AVX2,
    VECTORS_NEON,
    VECTORS_PORTABLE,
    VECTOR_SETS
} VectorSet;

/* The sets that this CPU runs, the fastest at 0; VECTOR_SETS after the last. */
VectorSet vector_set(size_t rank);
