#include "measure/quiet.h"

#include <math.h>

#include "measure/kernel.h"

enum { PEAK_REACH = 2, LEAST_PEAK_VALUES = 50 };

static const double LOWEST_CANARY = 1.0 / 32, BIN_WIDTH = 0.0025, LEAST_PEAK_SHARE = 0.02;

static double bin_centre(int bin)
{
    return LOWEST_CANARY * exp((bin + 0.5) * BIN_WIDTH);
}

void histogram_add(CanaryHistogram *histogram, double canary)
{
    double bin = log(canary / LOWEST_CANARY) / BIN_WIDTH;
    histogram->total++;
    histogram->unsteady += !isfinite(canary);
    if (bin >= 0 && bin < CANARY_BINS)
        histogram->bins[(int)bin]++;
}

static uint32_t values_near(const CanaryHistogram *histogram, int centre)
{
    uint32_t count = 0;
    for (int bin = centre - PEAK_REACH; bin <= centre + PEAK_REACH; bin++)
        count += bin >= 0 && bin < CANARY_BINS ? histogram->bins[bin] : 0;
    return count;
}

double histogram_quiet_level(const CanaryHistogram *histogram, double known_level)
{
    double needed = fmax(LEAST_PEAK_VALUES, LEAST_PEAK_SHARE * histogram->total);
    int bin = 0;
    while (bin < CANARY_BINS && values_near(histogram, bin) < needed)
        bin++;
    if (bin == CANARY_BINS)
        return known_level;
    while (values_near(histogram, bin + 1) >= values_near(histogram, bin))
        bin++;
    double sum = 0;
    for (int near = bin - PEAK_REACH; near <= bin + PEAK_REACH; near++)
        sum += near >= 0 && near < CANARY_BINS ? histogram->bins[near] * bin_centre(near) : 0;
    double level = sum / values_near(histogram, bin);
    /* The same peak seen again must not lower the level, or noise would ratchet it down. */
    return known_level > 0 && canary_is_quiet(known_level, level) ? known_level : level;
}

double histogram_quiet_share(const CanaryHistogram *histogram, double quiet_level)
{
    double quiet = 0;
    for (int bin = 0; bin < CANARY_BINS && canary_is_quiet(bin_centre(bin), quiet_level); bin++)
        quiet += histogram->bins[bin];
    return histogram->total ? quiet / histogram->total : 0;
}
