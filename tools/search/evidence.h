/* Turns measurements into what the annealer fits: decides what each mix weighs and which mixes are
 * only upper bounds, and merges the forms that floods cannot tell apart. */
#pragma once

#include "model/blockers.h"
#include "search/weights.h"

/* A copy in which disturbed mixes are only upper bounds, since a shared core makes them slower by
 * an unknown factor. One stays a value, of little weight, if a form in it has no better ones. */
Measurements *evidence_discount_disturbed(const Measurements *measurements, const Weights *weights);

typedef struct {
    Floods floods;
    Blockers blockers;
    uint32_t *leader_of; /* by form, as from blockers_group */
    bool *closes;        /* by form: whether it slows a flood as a closed port would */
    double tolerance;    /* the floods' relative noise; 0 if there are too few to go by */
} FloodEvidence;

FloodEvidence evidence_find_floods(const Measurements *measurements, const Weights *weights);
void evidence_free(FloodEvidence *evidence);

/* Scales each blocker's floods to its whole number of ports, and weighs them up. Mixes that say no
 * more than their slowest form alone does, or in which a port may be closed, become upper bounds.
 */
void evidence_weigh(const FloodEvidence *evidence, const Weights *weights, Measurements *rows);

/* The mixes that floods are designed of, with each form replaced by its leader and repeats merged.
 * With `blockers_only`, just the mixes of the blockers' groups. Only leaders are among its forms.
 */
Measurements *evidence_of_leaders(const FloodEvidence *evidence, const Measurements *rows,
                                  bool blockers_only);
