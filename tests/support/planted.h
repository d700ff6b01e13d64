/* Made-up machines whose true mapping is known, and their simulated measurements. */
#pragma once

#include "model/mapping.h"
#include "model/mix.h"

/* A dozen distinct µops on 6 to 16 ports, nested and partly overlapping as in real cores. Forms
 * f0, f1, ... draw 1 to 3 of them each, all equally likely, so names and popularity give no hint.
 */
Mapping *planted_machine(uint64_t seed, unsigned ports, uint32_t forms);

/* The true cycles with 1 % noise; one mix in a hundred is also wrong by a factor of up to 3. The
 * same seed and spelling always give the same value. */
double planted_measurement(uint64_t seed, const char *mix, double true_cycles);
