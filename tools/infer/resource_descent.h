/* Fits what forms spend on further resources, by block coordinate descent on the summed relative
 * error. A block is a set of forms that get one value: first all that look alike, then those among
 * them with like names, then single forms. */
#pragma once

#include "model/mapping.h"
#include "model/measurements.h"
#include "search/weights.h"

#define NO_BLOCK UINT32_MAX

enum { BLOCK_LEVELS = 3 };

typedef struct {
    uint32_t row;
    float share; /* the block's copies in the mix, over its measured cycles */
} BlockUse;

/* A partition of the forms whose values may change. */
typedef struct {
    uint32_t count;
    uint32_t *block_of;  /* by form; NO_BLOCK if its row is final */
    uint32_t *first_use; /* by block, and one past the last */
    BlockUse *uses;
} Blocks;

/* Arrays by row hold cycles as a share of the measured ones. */
typedef struct {
    const Measurement **rows;
    uint32_t row_count, form_count, resource_count;
    float *weight, *bound; /* by row: its weight, and the bound without resources */
    float *port_bound;
    float *alone, *bound_alone;   /* by form: its measured cycles, and that bound */
    float *cycles[MAX_RESOURCES]; /* by resource and form */
    float *busy[MAX_RESOURCES];   /* by resource and row */
    Blocks levels[BLOCK_LEVELS];
    Weights weights;
} ResourceProblem;

/* Takes over the mapping's resources. Its first forms are the measurements'. */
ResourceProblem resource_problem_new(const Mapping *mapping, const Measurements *measurements,
                                     const uint32_t *leader_of, const bool *final,
                                     const Weights *weights);
void resource_problem_free(ResourceProblem *problem);

/* Whether to predict as if each form had a resource of its own, which takes its time alone. Then
 * a resource gains only by what it says about different forms together. */
void resource_assume_own_limits(ResourceProblem *problem, bool assume);

/* The weighted sum of the relative errors. */
double resource_error(const ResourceProblem *problem);

/* Descends from `cycles`, by form, as one more resource. Returns by how much that would lower the
 * error, less the price of its uses. Threads may call it at once. */
double resource_try(const ResourceProblem *problem, float *cycles);
void resource_adopt(ResourceProblem *problem, const float *cycles);

/* Descends on each resource in turn, with the blocks of one level. */
void resource_refit(ResourceProblem *problem, unsigned level);

/* To the precision that a mapping shows. */
double resource_round(double cycles);
