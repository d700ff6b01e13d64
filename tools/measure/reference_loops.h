/* The two loops that the gauge times. They do without the kernels' harness, whose set-up takes a
 * hundred cycles more or less, depending on the state of the branch predictors. */
#pragma once

#include <stdint.h>

/* With the loop's branch, the canary is a multiple of most front ends' widths. */
enum { CHAIN_LENGTH = 200, CANARY_LENGTH = 239 };

/* CHAIN_LENGTH dependent additions an iteration. */
void reference_chain(uint64_t iterations, void *unused);

/* CANARY_LENGTH NOPs an iteration. */
void reference_canary(uint64_t iterations, void *unused);
