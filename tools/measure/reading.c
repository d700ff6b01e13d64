#include "measure/reading.h"

#include <math.h>

#include "measure/settings.h"

/* Tables refuse cycles of 0, which an eliminated move less its overhead could come to. */
static const double LEAST_CYCLES = 0.001;

Reading reading_per_copy(Reading of_body, double copies, double overhead)
{
    Reading reading = of_body;
    reading.cycles = fmax(of_body.cycles / copies - overhead, LEAST_CYCLES);
    return reading;
}

bool canary_is_quiet(double canary, double quiet_level)
{
    return canary <= quiet_level * (1 + QUIET_TOLERANCE);
}

bool reading_is_disturbed(Reading reading, double quiet_level)
{
    return reading.disturbed || (quiet_level > 0 && !canary_is_quiet(reading.canary, quiet_level));
}

bool reading_is_rough(Reading reading)
{
    return reading.samples == 1 && (reading.canary > 0 || reading.disturbed);
}
