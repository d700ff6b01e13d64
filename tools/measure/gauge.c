#include "measure/gauge.h"

#include <math.h>
#include <sys/mman.h>

#include "base/memory.h"
#include "base/statistics.h"
#include "isa/harness.h"
#include "measure/yardsticks.h"

enum {
    LEAST_CHAIN_CYCLES = 10000,
    GRANULES_PER_CHAIN = 100,
    CALIBRATION_RUNS = 31,
    TRIAL_READS = 100,
};

static const double CLOCK_TOLERANCE = 0.008;

double gauge_time(const Gauge *gauge, KernelFunction *function, uint64_t iterations)
{
    uint64_t start = timer_read(gauge->timer);
    function(iterations, gauge->arena);
    return (double)(timer_read(gauge->timer) - start);
}

static double usual_ticks(const Gauge *gauge, KernelFunction *function, uint64_t iterations)
{
    double ticks[CALIBRATION_RUNS];
    for (size_t i = 0; i < CALIBRATION_RUNS; i++)
        ticks[i] = gauge_time(gauge, function, iterations);
    return quantile(ticks, CALIBRATION_RUNS, 0.25);
}

/* Makes the loop last `ticks`, and finds what a run costs besides its iterations. */
static void calibrate_loop(const Gauge *gauge, GaugeLoop *loop, double ticks)
{
    const uint64_t few = 4, many = 404;
    double short_run = usual_ticks(gauge, loop->function, few);
    double long_run = usual_ticks(gauge, loop->function, many);
    double per_iteration = fmax((long_run - short_run) / (double)(many - few), 1);
    loop->overhead_ticks = fmax(short_run - (double)few * per_iteration, 0);
    loop->iterations = (uint64_t)ceil(ticks / per_iteration);
}

static void calibrate(Gauge *gauge)
{
    double ticks = usual_ticks(gauge, gauge->chain.function, LEAST_CHAIN_CYCLES / CHAIN_LENGTH);
    ticks = fmax(fmax(ticks, 1), GRANULES_PER_CHAIN * timer_granularity(gauge->timer));
    calibrate_loop(gauge, &gauge->chain, ticks);
    calibrate_loop(gauge, &gauge->canary, ticks);
}

Gauge gauge_new(void)
{
    Gauge gauge = {.timer = CLOCK_TIMER, .chain = {yardstick_chain}, .canary = {yardstick_canary}};
    gauge.arena =
        mmap(NULL, HARNESS_ARENA_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (gauge.arena == MAP_FAILED)
        fail("out of memory");
    harness_fill_arena(gauge.arena);
    calibrate(&gauge);
    return gauge;
}

void gauge_free(Gauge *gauge)
{
    timer_close(&gauge->timer);
    munmap(gauge->arena, HARNESS_ARENA_BYTES);
}

static int steady_reads(const Gauge *gauge)
{
    int steady = 0;
    for (int i = 0; i < TRIAL_READS; i++)
        steady += isfinite(gauge_read(gauge).canary) != 0;
    return steady;
}

bool gauge_try_timer(Gauge *gauge, Timer timer)
{
    Gauge trial = *gauge;
    trial.timer = timer;
    bool better = timer.counter >= 0 && timer_granularity(timer) > 0;
    if (better) {
        calibrate(&trial);
        /* A hypervisor can make a counter so slow to read that every sample would be long. */
        better = trial.chain.iterations <= 4 * gauge->chain.iterations &&
                 steady_reads(&trial) >= 0.9 * steady_reads(gauge);
    }
    timer_close(better ? &gauge->timer : &timer);
    if (better)
        *gauge = trial;
    return better;
}

double gauge_chain_cycles(const Gauge *gauge)
{
    return (double)gauge->chain.iterations * CHAIN_LENGTH;
}

static double ticks_per_instruction(const Gauge *gauge, const GaugeLoop *loop, int length)
{
    double ticks = gauge_time(gauge, loop->function, loop->iterations) - loop->overhead_ticks;
    return fmax(ticks, 1) / (double)loop->iterations / length;
}

Conditions conditions_between(Conditions before, Conditions after)
{
    double mean = (before.ticks_per_cycle + after.ticks_per_cycle) / 2;
    bool steady = fabs(before.ticks_per_cycle - after.ticks_per_cycle) <= CLOCK_TOLERANCE * mean;
    /* Of two that disagree, the slower one was probably interrupted. */
    return steady ? (Conditions){mean, fmax(before.canary, after.canary)}
                  : (Conditions){fmin(before.ticks_per_cycle, after.ticks_per_cycle), INFINITY};
}

Conditions gauge_read(const Gauge *gauge)
{
    /* The kernel that ran last may have pushed both loops out of the µop cache. */
    gauge->canary.function(2, gauge->arena);
    gauge->chain.function(1, gauge->arena);
    Conditions before = {ticks_per_instruction(gauge, &gauge->chain, CHAIN_LENGTH)};
    double canary_ticks = ticks_per_instruction(gauge, &gauge->canary, CANARY_LENGTH + 1);
    Conditions after = {ticks_per_instruction(gauge, &gauge->chain, CHAIN_LENGTH)};
    Conditions conditions = conditions_between(before, after);
    conditions.canary += canary_ticks / conditions.ticks_per_cycle;
    return conditions;
}
