/* How well predicted cycles match measured ones. */
#pragma once

#include <stddef.h>

typedef struct {
    double measured, predicted;
} Outcome;

/* A correlation is NaN where it is undefined: when either side never varies. */
typedef struct {
    size_t count;
    double mape; /* percent of the measured value; NaN without outcomes */
    double pearson;
    double spearman; /* tied values share their mean rank */
    double median;   /* of the errors whose mean is `mape` */
} Score;

Score score_outcomes(const Outcome *outcomes, size_t count);
