/* The search where floods have counted µops. It anneals three times: the blockers alone, to see how
 * their port sets overlap; one leader for each group of forms, from their counts; and then every
 * form on its own, among the port sets found. */
#pragma once

#include "search/annealer.h"
#include "search/evidence.h"

/* `rows` are weighed by `evidence`. `whole` holds the work and the runs of all three together. */
SearchResult search_with_floods(const Measurements *rows, const FloodEvidence *evidence,
                                const SearchSettings *settings, Annealing whole, bool *stopped);
