/* Ticks of unknown length: nanoseconds, or the counts of a performance counter. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int counter; /* a perf_event file descriptor, or -1 for the clock */
} Timer;

#define CLOCK_TIMER ((Timer){-1})

/* A perf_event counter of the calling process, or the clock where the system refuses. */
Timer timer_open_event(uint32_t type, uint64_t config);
Timer timer_open_cycles(void);
void timer_close(Timer *timer);

uint64_t timer_read(Timer timer);

/* The least difference between two reads that differ; 0 if the timer stands still. */
double timer_granularity(Timer timer);
