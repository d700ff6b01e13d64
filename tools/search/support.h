/* What the measurements say about each row of a mapping. */
#pragma once

#include "model/mapping.h"
#include "model/measurements.h"

typedef struct {
    size_t mixes; /* that hold the form */
    double error; /* the mean over those, in percent; NaN if there are none */
} Support;

/* By form of the mapping, whose first forms are the measurements'. The caller frees the array. */
Support *support_find(const Mapping *mapping, const Measurements *measurements);
