/* Tells how long a cycle is just now, and whether something else is using the core.
 *
 * A chain of dependent additions takes one cycle each on every CPU, shared or not. A loop of NOPs,
 * the canary, runs at the width of the front end, which it loses to any other thread on the core.
 */
#pragma once

#include "measure/object.h"
#include "measure/timer.h"

typedef struct {
    KernelFunction *function;
    uint64_t iterations;
    double overhead_ticks; /* of a call and of reading the timer */
} GaugeLoop;

typedef struct {
    void *arena; /* filled for any kernel */
    Timer timer;
    GaugeLoop chain, canary;
} Gauge;

typedef struct {
    double ticks_per_cycle;
    double canary; /* cycles per NOP; infinite if the clock changed meanwhile */
} Conditions;

/* Starts on the clock. */
Gauge gauge_new(void);
void gauge_free(Gauge *gauge);

/* Changes to the timer, which the gauge takes over, if it is about as steady as the present one.
 * A counter counts for the process that opened it, so call this after any fork. */
bool gauge_try_timer(Gauge *gauge, Timer timer);

double gauge_time(const Gauge *gauge, KernelFunction *function, uint64_t iterations);

/* How long a chain takes: the unit for the length of samples. */
double gauge_chain_cycles(const Gauge *gauge);

/* Takes about ten microseconds. */
Conditions gauge_read(const Gauge *gauge);

/* What held throughout the time between two reads. */
Conditions conditions_between(Conditions before, Conditions after);
