/* Random mappings and mixes, drawn as in the PMEvo paper's benchmarks of the simulation. */
#pragma once

#include "base/random.h"
#include "model/mapping.h"
#include "model/mix.h"

/* Forms f0, f1, ... draw 1 to 6 µops each: first a size, then the ports, then a count. */
Mapping *random_model_mapping(Random *random, uint32_t forms, unsigned ports, uint32_t max_count);

/* Replaces the mix by `length` draws of a form and a count. */
void random_model_mix(Random *random, uint32_t forms, unsigned length, uint32_t max_count,
                      Mix *mix);
