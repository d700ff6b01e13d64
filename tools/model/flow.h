/* The port bound by maximum flows: exact, and polynomial in the ports and µops. */
#pragma once

#include "model/mapping.h"

/* How many µops of one kind a mix holds. Masses are whole numbers, so sums below 2^53 are exact. */
typedef struct {
    Ports ports;
    double mass;
} Load;

typedef struct {
    double cycles;
    Ports ports; /* the largest set that is as busy as any */
} PortBound;

/* Scratch space for one thread. */
typedef struct Flow Flow;

Flow *flow_new(void);
void flow_free(Flow *flow);

/* Every load has ports and a positive mass. Port sets may repeat. */
PortBound flow_bound(Flow *flow, const Load *loads, size_t count);
