/* The timing loop: samples a batch of kernels in turn, each between two reads of the gauge.
 * It runs in a confined child, so it neither allocates nor prints. */
#pragma once

#include "measure/gauge.h"
#include "measure/quiet.h"
#include "measure/samples.h"

typedef struct {
    KernelFunction *function; /* NULL once the kernel needs no more samples */
    uint64_t iterations;
    double next_turn; /* on the clock */
    Samples samples;
} Trial;

#define NO_TRIAL SIZE_MAX

/* What the child shares with its parent. */
typedef struct {
    double quiet_level;
    bool patient; /* whether to hold kernels back until the core is quiet */

    volatile size_t running;      /* the trial to blame if the child dies */
    volatile uint64_t heartbeats; /* stops rising if a kernel never returns */
    bool confined, uses_counter, finished;
    double quiet_seconds, lost_seconds;
    double least_tick_rate, most_tick_rate; /* cycles per tick, in steady conditions */
    CanaryHistogram canaries;

    size_t next, count;
    Trial trials[];
} Board;

/* Samples until every trial is over or `seconds` have passed. Without trials it only watches. */
void sampler_run(Board *board, const Gauge *gauge, double seconds);

bool trial_is_over(const Trial *trial, const Board *board);
