/* Finds the canary's level on an unshared core: the lowest sharp peak among its values. Sharing
 * only slows the canary, and by varying amounts. */
#pragma once

#include <stdint.h>

enum { CANARY_BINS = 2048 };

typedef struct {
    uint32_t bins[CANARY_BINS];
    uint32_t total, unsteady;
} CanaryHistogram;

void histogram_add(CanaryHistogram *histogram, double canary);

/* The lower of the known level and the histogram's; 0 stands for none. */
double histogram_quiet_level(const CanaryHistogram *histogram, double known_level);

/* The share of all values, unsteady ones included, that are quiet. */
double histogram_quiet_share(const CanaryHistogram *histogram, double quiet_level);
