/* Finds the canary's level on an unshared core. Sharing only slows the canary, and by varying
 * amounts, so that level is a sharp peak among its values with next to nothing faster. Nothing is
 * assumed about where the peak lies: cores fuse or drop NOPs in ways of their own. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { CANARY_BINS = 2048 };

typedef struct {
    uint32_t bins[CANARY_BINS];
    uint32_t total, unsteady;
} CanaryHistogram;

typedef struct {
    double level;   /* the quiet level is at most this; 0 if nothing is known */
    bool confirmed; /* this run has seen a sharp peak there, and nothing faster since */
} QuietLevel;

void histogram_add(CanaryHistogram *histogram, double canary);

/* What is known after seeing the histogram as well. The level never rises. */
QuietLevel quiet_level_update(QuietLevel known, const CanaryHistogram *histogram);

/* The level alone. */
double histogram_quiet_level(const CanaryHistogram *histogram, double known_level);

/* The share of all values, unsteady ones included, that are quiet. */
double histogram_quiet_share(const CanaryHistogram *histogram, double quiet_level);
