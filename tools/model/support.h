/* How far each row of a mapping can be trusted. */
#pragma once

#include "model/mapping.h"
#include "model/measurements.h"

typedef struct {
    size_t mixes; /* that hold the form */
    double error; /* the mean over those, in percent; NaN if there are none */
} Support;

/* By form of the mapping, whose first forms are the measurements'. The caller frees the array. */
Support *support_find(const Mapping *mapping, const Measurements *measurements);

/* By form, the share of the runs that gave it the mapping's µops. The runs number their forms like
 * the mapping; their ports get renamed to suit it. The caller frees the array. */
double *support_agreement(const Mapping *mapping, Mapping **runs, size_t run_count,
                          unsigned threads);
