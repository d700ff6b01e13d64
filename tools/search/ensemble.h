/* Chains that anneal side by side, a step at a time, so that they can be compared in between. */
#pragma once

#include "search/fit.h"

typedef struct {
    const Problem *problem;
    Chain **chains; /* after a step, the best first */
    uint32_t count;
    unsigned threads;
    Fit **fits; /* by thread */
} Ensemble;

/* The chains are still empty. `stream` tells apart ensembles with the same seed. */
Ensemble *ensemble_new(const Problem *problem, uint32_t count, Random *random, unsigned threads);
void ensemble_free(Ensemble *ensemble);

/* Takes note that the problem has more samples now. */
void ensemble_refit(Ensemble *ensemble);

/* Shares the work out among the chains, then ranks them by loss and prior. */
void ensemble_step(Ensemble *ensemble, Climate climate, double work);

/* Drops the worst chains until `count` are left. */
void ensemble_cull(Ensemble *ensemble, uint32_t count);

/* Replaces the chains that cost over `margin` more than the best with copies of the others. */
void ensemble_breed(Ensemble *ensemble, double margin);
