/* Which of a step's µops compute, as opposed to those that access memory. */
#pragma once

#include "analyze/step.h"

/* The ports of a plain load; a µop that can use any of them accesses memory. */
Ports memory_ports(const Costing *costing);

/* The ports of the computing µop that has the fewest; 0 if the step has none. */
Ports computing_ports(const Step *step, Ports memory);

bool uses_vectors(const Step *step);
