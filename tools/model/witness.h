/* The few measurements that show a row's µops, so that a doubter can run them again. */
#pragma once

#include "model/mapping.h"
#include "model/measurements.h"

enum { MAX_WITNESSES = 12 };

typedef struct {
    const Measurement *rows[MAX_WITNESSES]; /* the form alone, then floods */
    size_t count;                           /* 0 if some µop has no flood that shows it */
} Witness;

/* A flood shows a µop if the mapping predicts its count, and would not without that µop. A form
 * without µops needs a flood in which it is free. By form of the mapping, whose first forms are
 * the measurements'; the caller frees the array. */
Witness *witnesses_find(const Mapping *mapping, const Measurements *measurements);
