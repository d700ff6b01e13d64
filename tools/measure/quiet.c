#include "measure/quiet.h"

#include <math.h>

#include "measure/reading.h"
#include "measure/settings.h"

/* In bins: a peak's reach to each side, and how far above it the values must have thinned out. */
enum { PEAK_REACH = 3, VALLEY_REACH = 12 };

enum { LEAST_PEAK_VALUES = 50 };

static const double LOWEST_CANARY = 1.0 / 64, BIN_WIDTH = 0.0025;

/* A peak holds at least this share of all values. */
static const double LEAST_PEAK_SHARE = 0.005;

/* As shares of a peak's values: the most that may be faster, and the most in the valley above. */
static const double MOST_FASTER = 0.1, MOST_IN_VALLEY = 0.2;

/* A level is wrong if this share of all values is faster. */
static const double REFUTING_SHARE = 0.1;

static double bin_centre(int bin)
{
    return LOWEST_CANARY * exp((bin + 0.5) * BIN_WIDTH);
}

static double bin_of(double canary)
{
    return log(canary / LOWEST_CANARY) / BIN_WIDTH;
}

void histogram_add(CanaryHistogram *histogram, double canary)
{
    double bin = bin_of(canary);
    histogram->total++;
    histogram->unsteady += !isfinite(canary);
    if (bin >= 0 && bin < CANARY_BINS)
        histogram->bins[(int)bin]++;
}

static double values_in(const CanaryHistogram *histogram, int first, int last)
{
    uint32_t count = 0;
    for (int bin = first > 0 ? first : 0; bin <= last && bin < CANARY_BINS; bin++)
        count += histogram->bins[bin];
    return count;
}

static double values_near(const CanaryHistogram *histogram, int centre)
{
    return values_in(histogram, centre - PEAK_REACH, centre + PEAK_REACH);
}

static double values_faster(const CanaryHistogram *histogram, double level)
{
    return values_in(histogram, 0, (int)bin_of(level / (1 + QUIET_TOLERANCE)) - 1);
}

static double mean_near(const CanaryHistogram *histogram, int centre)
{
    double sum = 0;
    for (int bin = centre - PEAK_REACH; bin <= centre + PEAK_REACH; bin++)
        sum += values_in(histogram, bin, bin) * bin_centre(bin);
    return sum / values_near(histogram, centre);
}

static bool is_sharp(const CanaryHistogram *histogram, int peak)
{
    double height = values_near(histogram, peak), valley = height;
    for (int bin = peak; bin <= peak + VALLEY_REACH; bin++)
        valley = fmin(valley, values_near(histogram, bin));
    return valley <= MOST_IN_VALLEY * height &&
           values_faster(histogram, bin_centre(peak)) <= MOST_FASTER * height;
}

/* 0 if there is none. */
static double lowest_sharp_peak(const CanaryHistogram *histogram)
{
    double needed = fmax(LEAST_PEAK_VALUES, LEAST_PEAK_SHARE * histogram->total);
    for (int bin = 0; bin < CANARY_BINS; bin++) {
        double height = values_near(histogram, bin);
        if (height >= needed && height >= values_near(histogram, bin + 1) &&
            is_sharp(histogram, bin))
            return mean_near(histogram, bin);
    }
    return 0;
}

static double median_of_fastest(const CanaryHistogram *histogram, double count)
{
    int bin = 0;
    for (double seen = histogram->bins[0]; seen < count / 2;)
        seen += histogram->bins[++bin];
    return bin_centre(bin);
}

QuietLevel quiet_level_update(QuietLevel known, const CanaryHistogram *histogram)
{
    double peak = lowest_sharp_peak(histogram);
    if (peak > 0 && (known.level == 0 || !canary_is_quiet(known.level, peak)))
        return (QuietLevel){peak, true};
    /* The same peak seen again must not lower the level, or noise would ratchet it down. */
    if (peak > 0 && canary_is_quiet(peak, known.level))
        return (QuietLevel){known.level, true};
    double faster = known.level > 0 ? values_faster(histogram, known.level) : 0;
    if (faster >= fmax(LEAST_PEAK_VALUES, REFUTING_SHARE * histogram->total))
        return (QuietLevel){median_of_fastest(histogram, faster), false};
    return known;
}

double histogram_quiet_level(const CanaryHistogram *histogram, double known_level)
{
    return quiet_level_update((QuietLevel){known_level}, histogram).level;
}

double histogram_quiet_share(const CanaryHistogram *histogram, double quiet_level)
{
    if (!histogram->total || quiet_level <= 0)
        return 0;
    int last = (int)bin_of(quiet_level * (1 + QUIET_TOLERANCE));
    return values_in(histogram, 0, last) / histogram->total;
}
