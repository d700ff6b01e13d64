/* Measured mixes beside what one or more predictors say of them. Repeated mixes stay apart. */
#pragma once

#include "model/mapping.h"
#include "model/measurements.h"
#include "model/scores.h"

typedef struct {
    char *name;
    double *cycles; /* by row; NaN where it has no prediction */
    size_t capacity;
} Predictor;

typedef struct {
    Measurements *measured;
    double *spread; /* by row, relative to the cycles; NaN where it is unknown */
    size_t spread_capacity;
    bool marks_disturbed; /* whether any row says if it was disturbed */
    Predictor *predictors;
    size_t predictor_count;
} Predictions;

typedef struct {
    uint64_t length; /* instructions in a mix */
    Score score;
} LengthScore;

Predictions *predictions_new(void);
void predictions_free(Predictions *predictions);

/* Makes the mapping the first predictor. Returns the number of rows with a form that it lacks. */
size_t predictions_simulate(Predictions *predictions, const Mapping *mapping, const char *name);

/* Over the rows for which the predictor has a value. */
Score predictions_score(const Predictions *predictions, const Predictor *predictor);

/* One score for each length that the rows have, shortest first. The caller frees the array. */
LengthScore *predictions_by_length(const Predictions *predictions, const Predictor *predictor,
                                   size_t *count);
