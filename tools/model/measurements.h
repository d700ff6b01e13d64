/* Mixes with their measured cycles, each mix once. */
#pragma once

#include <stdbool.h>

#include "model/mix.h"

typedef struct {
    Mix mix;
    double cycles;
    bool disturbed; /* taken while the core was shared */
} Measurement;

typedef struct {
    Names *forms;
    Measurement *rows;
    size_t count;
    size_t capacity;
} Measurements;

Measurements *measurements_new(void);
void measurements_free(Measurements *measurements);

/* Appends a copy of the mix. */
void measurements_add(Measurements *measurements, const Mix *mix, double cycles, bool disturbed);

/* Makes each mix appear once, where it first did, with the median of its undisturbed values, or of
 * all if it has none. */
void measurements_merge_repeats(Measurements *measurements);

/* By form, the cycles of one instruction measured alone, or NaN. The caller frees the array. */
double *measurements_alone(const Measurements *measurements);
