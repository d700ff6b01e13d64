/* How long to go on waiting for a quiet core. Waiting spends patience, and quiet samples earn it
 * back, so a run goes on as long as quiet windows keep coming and ends if they do not. */
#pragma once

#include <stdbool.h>

#define DEFAULT_PATIENCE_SECONDS 120

typedef struct {
    double seconds; /* left; at 0 or below, kernels are timed whatever the core does */
    double most_seconds;
    double drought_seconds; /* since the last quiet sample */
    bool told_of_waiting, told_of_giving_up;
} Patience;

/* `seconds` is the longest drought to sit out. `wait_until`, in seconds since 1970 or 0 for never,
 * cuts what the run starts with, so that several runs can share one budget. */
Patience patience_new(double seconds, double wait_until);

/* Books a slice of time, and tells the user of a long wait and of giving up, once each. */
void patience_book(Patience *patience, double waited_seconds, double quiet_seconds);
