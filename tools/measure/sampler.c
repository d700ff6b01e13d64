#include "measure/sampler.h"

#include <math.h>

#include "base/clock.h"

enum {
    CHAINS_PER_SAMPLE = 5,
    LEAST_ITERATIONS = 8,
    IMPATIENT_ATTEMPTS = 8,
    MOST_ATTEMPTS = 400, /* a kernel may itself upset the clock, as wide vector code can */
};

/* Taking turns puts a kernel's samples far apart in time, so no one disturbance hits them all. With
 * few kernels left, it takes a pause as well. */
static const double LEAST_SECONDS_APART = 0.002;

bool trial_is_over(const Trial *trial, const Board *board)
{
    return !trial->function || samples_are_enough(&trial->samples, board->quiet_level) ||
           trial->samples.attempts >= (board->patient ? MOST_ATTEMPTS : IMPATIENT_ATTEMPTS);
}

static Trial *next_trial(Board *board)
{
    for (size_t looked = 0; looked < board->count; looked++) {
        Trial *trial = &board->trials[board->next++ % board->count];
        if (!trial_is_over(trial, board))
            return trial;
    }
    return NULL;
}

static uint64_t iterations_for(const Gauge *gauge, double cycles_per_iteration)
{
    double iterations =
        CHAINS_PER_SAMPLE * gauge_chain_cycles(gauge) / fmax(cycles_per_iteration, 1);
    return (uint64_t)fmax(iterations, LEAST_ITERATIONS);
}

static void size_trial(Trial *trial, const Gauge *gauge, Conditions conditions)
{
    double ticks = INFINITY;
    for (int run = 0; run < 3; run++)
        ticks = fmin(ticks, gauge_time(gauge, trial->function, LEAST_ITERATIONS));
    trial->iterations =
        iterations_for(gauge, ticks / conditions.ticks_per_cycle / LEAST_ITERATIONS);
}

/* A long run less a short one: the call, the set-up and the timer's own cost cancel. The first
 * run warms the caches and wakes the vector units. */
static double ticks_per_iteration(const Trial *trial, const Gauge *gauge)
{
    uint64_t few = trial->iterations / LEAST_ITERATIONS;
    trial->function(2 * few, gauge->arena);
    double short_run = gauge_time(gauge, trial->function, few);
    double long_run = gauge_time(gauge, trial->function, few + trial->iterations);
    return (long_run - short_run) / (double)trial->iterations;
}

/* Updates `now`, and returns what held since the read before. */
static Conditions watch(Board *board, const Gauge *gauge, Conditions *now)
{
    Conditions before = *now;
    *now = gauge_read(gauge);
    histogram_add(&board->canaries, now->canary);
    Conditions between = conditions_between(before, *now);
    if (isfinite(between.canary)) {
        board->least_tick_rate = fmin(board->least_tick_rate, 1 / between.ticks_per_cycle);
        board->most_tick_rate = fmax(board->most_tick_rate, 1 / between.ticks_per_cycle);
    }
    board->heartbeats++;
    return between;
}

/* Updates `now`, and returns the conditions that the sample was taken in. */
static Conditions sample(Board *board, Trial *trial, const Gauge *gauge, Conditions *now)
{
    board->running = (size_t)(trial - board->trials);
    if (!trial->iterations)
        size_trial(trial, gauge, *now);
    double ticks = ticks_per_iteration(trial, gauge);
    Conditions during = watch(board, gauge, now);
    /* An interrupt in the short run can leave nothing of the difference. */
    if (ticks > 0)
        samples_add(&trial->samples, (Sample){ticks / during.ticks_per_cycle, during.canary});
    return during;
}

void sampler_run(Board *board, const Gauge *gauge, double seconds)
{
    double time = clock_seconds(), end = time + seconds;
    Conditions now = gauge_read(gauge);
    Trial *trial = next_trial(board);
    while (time < end && (trial || !board->count)) {
        bool quiet = canary_is_quiet(now.canary, board->quiet_level);
        if (trial && time >= trial->next_turn && (quiet || !board->patient)) {
            trial->next_turn = time + LEAST_SECONDS_APART;
            quiet = canary_is_quiet(sample(board, trial, gauge, &now).canary, board->quiet_level);
            trial = next_trial(board);
        } else {
            watch(board, gauge, &now);
        }
        double earlier = time;
        time = clock_seconds();
        *(quiet ? &board->quiet_seconds : &board->lost_seconds) += time - earlier;
    }
}
