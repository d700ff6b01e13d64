/* Prediction tables: `cycles`, columns of predicted cycles, and optionally `mix` and `source`. */
#pragma once

#include "io/options.h"
#include "model/predictions.h"

typedef struct {
    Strings columns; /* these predictors come first, and must be there */
    bool find_peers; /* then any other column of numbers that pmkit did not write itself */
    bool with_mixes; /* if false, the mixes are left empty and their column is not needed */
    bool with_spread;
} PredictionRequest;

/* A cell of "-" or "" is no prediction. The distinct values of `source` are added to `sources`. */
Predictions *predictions_read(const char *path, PredictionRequest request, Names *sources);

/* The rows of all the files, with mixes and spread but no predictors. There may be none. */
Predictions *predictions_read_rows(Strings paths, Names *sources);

/* The first word that the sources share, such as "measured", or "mixed: " and all their first
 * words; NULL without sources. The caller frees it. */
char *source_kind(const Names *sources);
