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
