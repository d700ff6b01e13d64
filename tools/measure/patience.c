#include "measure/patience.h"

#include <math.h>
#include <time.h>

#include "base/fail.h"

/* Each second of quiet samples earns this many of waiting: a run keeps going on one core that is
 * quiet 1 % of the time. */
static const double SECONDS_EARNED = 100;

/* Even past its deadline a run waits this long, to see whether the host is quiet. */
static const double SECONDS_PAST_DEADLINE = 2;

static const double NOTEWORTHY_DROUGHT_SECONDS = 5;

Patience patience_new(double seconds, double wait_until)
{
    double left = wait_until > 0 ? wait_until - (double)time(NULL) : INFINITY;
    return (Patience){fmin(seconds, fmax(left, SECONDS_PAST_DEADLINE)), seconds};
}

static bool first_time(bool *told)
{
    bool first = !*told;
    *told = true;
    return first;
}

void patience_book(Patience *patience, double waited_seconds, double quiet_seconds)
{
    bool was_patient = patience->seconds > 0;
    double left = patience->seconds - waited_seconds + SECONDS_EARNED * quiet_seconds;
    patience->seconds = fmin(fmax(left, 0), patience->most_seconds);
    patience->drought_seconds = quiet_seconds > 0 ? 0 : patience->drought_seconds + waited_seconds;
    if (patience->seconds > 0 && patience->drought_seconds > NOTEWORTHY_DROUGHT_SECONDS &&
        first_time(&patience->told_of_waiting))
        note("the cores are shared; waiting for quiet moments, %.0f s more at most without one",
             patience->seconds);
    if (was_patient && patience->seconds <= 0 && first_time(&patience->told_of_giving_up))
        note("the cores stay shared; going on, and marking values as disturbed");
}
