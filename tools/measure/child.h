/* Runs the sampler in a confined child process, so that a bad kernel harms nothing else. */
#pragma once

#include "measure/sampler.h"

/* A board in memory that children share. */
Board *board_new(size_t trial_count);
void board_free(Board *board);

/* Samples on one CPU for up to `seconds`. Returns NULL, or why the trial `board->running` ended
 * the child. The board's statistics are those of this call alone. */
const char *child_sample(Board *board, const Gauge *gauge, int cpu, double seconds);
