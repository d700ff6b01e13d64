/* What else each form could be, by one candidate mapping and the measurements so far. */
#pragma once

#include "base/random.h"
#include "model/measurements.h"
#include "model/simulator.h"

enum { GUESSES = 32 };

typedef struct {
    Mapping *mapping; /* the forms of the measurements, in their order, and then the alternatives */
    Simulator *simulator;
    uint32_t (*guesses)[GUESSES]; /* by form: alternatives, each as often as it is likely */
    Mix mix;
} Doubts;

/* The candidate must have every form of the measurements. */
Doubts doubts_new(const Mapping *candidate, const Measurements *measurements, Random *random);
void doubts_free(Doubts *doubts);

/* The mix's cycles under each guess at one of its forms. */
void doubts_predict(Doubts *doubts, const Mix *mix, uint32_t form, double cycles[GUESSES]);
