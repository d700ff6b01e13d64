/* The vector routines of the bottleneck simulation, one for each instruction set. All are exact,
 * and so give the same bits. */
#pragma once

#include <stdbool.h>

#include "model/mapping.h"
#include "model/mix.h"
#include "model/port_sets.h"

/* What a routine answers for a mix that is too large for it. */
#define BEYOND_TABLES (-1.0)

typedef struct {
    uint32_t mass;  /* µops in all, but at most 65,536 */
    uint32_t kinds; /* of µop */
} FormSize;

/* A mapping, made ready for one routine. */
typedef struct {
    const Decomposition *of; /* by form */
    FormSize *sizes;         /* by form */
    PortSets sets;           /* without rows if there are no tables */
    uint8_t *inside; /* for each form of under 256 µops, how many lie in each of the sets */
    void *scratch;   /* twice the bytes of the sets */

    /* Instead of all that, if one vector has a float for each set: see port_sets_loads. */
    float *uop_loads, *form_loads;
} SubsetTables;

typedef struct {
    const char *name;
    size_t vector_bytes;

    /* Fills in `sizes` and `inside`, or `form_loads`, for the forms from `first` to before `end`.
     */
    void (*prepare)(const SubsetTables *input, uint32_t first, uint32_t end);

    /* The port bound of each mix in cycles, or BEYOND_TABLES. Returns whether it had them all. */
    bool (*bound)(const SubsetTables *input, const Mix *mixes, size_t count, double *cycles);
} SubsetRoutines;

/* Each exists only where it can be compiled. */
extern const SubsetRoutines avx512_subsets, avx2_subsets, neon_subsets, portable_subsets;

/* The routines that this CPU runs, the fastest at 0; NULL after the last. */
const SubsetRoutines *subset_routines(size_t rank);
