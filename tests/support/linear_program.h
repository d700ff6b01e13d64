/* The paper's linear program (section 3.2), built and solved with GLPK. */
#pragma once

#include "model/mapping.h"
#include "model/mix.h"

/* The optimum in the pure port model, or NaN if GLPK finds none. */
double linear_program_cycles(const Mapping *mapping, unsigned ports, const Mix *mix);
