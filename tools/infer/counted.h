/* The mapping that the floods' counts give, without any annealing. */
#pragma once

#include "infer/counts.h"
#include "search/search.h"

/* Its forms are the measurements', then the others of the settings' mappings. The agreement of a
 * row is the share of several thresholds for rounding its counts that give the same µops. */
SearchResult counted_mapping(const Counts *counts, const Measurements *measurements,
                             const SearchSettings *settings);
