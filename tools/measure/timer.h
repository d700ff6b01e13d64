/* Ticks of unknown length: nanoseconds, or the counts of a performance counter. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int counter; /* a perf_event file descriptor, or -1 for the clock */

    /* If set, this stands in for the clock, and returns nanoseconds. */
    uint64_t (*read_simulated)(void *core);
    void *simulated_core;
} Timer;

#define CLOCK_TIMER ((Timer){-1})

/* A perf_event counter of the calling process, or the clock where the system refuses. */
Timer timer_open_event(uint32_t type, uint64_t config);
Timer timer_open_cycles(void);
void timer_close(Timer *timer);

uint64_t timer_read(Timer timer);

/* The time on the clock, even if the timer is a counter. */
double timer_seconds(Timer timer);
