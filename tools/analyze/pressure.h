/* Spreads µops over their ports as evenly as can be. */
#pragma once

#include "model/mapping.h"

/* All µops of one port set. */
typedef struct {
    Ports ports;
    double count;
    double on_port[MAX_PORTS];
} PortShare;

/* A zeroed Pressure is empty. */
typedef struct {
    PortShare *shares;
    size_t count, capacity;
    double on_port[MAX_PORTS];
} Pressure;

void pressure_add(Pressure *pressure, const Decomposition *decomposition);

/* Makes the busiest port as idle as possible, then the second busiest, and so on. */
void pressure_balance(Pressure *pressure);

/* What a decomposition that was added puts on each port, after balancing. */
void pressure_of(const Pressure *pressure, const Decomposition *decomposition,
                 double on_port[MAX_PORTS]);
void pressure_free(Pressure *pressure);
