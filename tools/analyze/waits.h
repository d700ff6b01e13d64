/* How long a result of a step waits for a source: as measured, or else by the defaults in
 * share/doc/dependencies.md. */
#pragma once

#include "analyze/operands.h"

typedef enum { ASSUMED_NOTHING, ASSUMED_LATENCY, ASSUMED_FORWARDING } Assumption;

typedef struct {
    double cycles; /* NaN if the result does not wait */
    double spread; /* that other values may add */
    Assumption assumption;
} Wait;

/* `from` is one of the sources, or END_ADDRESS. */
Wait wait_between(const Operands *operands, End from, End to);

/* What the step adds to the time of a plain load, however that gets its bytes. */
Wait wait_after_load(const Operands *operands, End to);

/* From a plain store just before it, to the same bytes; NaN if that was not measured. */
double measured_forwarding(const Operands *operands, End to);
