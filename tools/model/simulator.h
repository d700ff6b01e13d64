/* The exact cycles of a mix under a mapping, for up to 32 ports. */
#pragma once

#include <stdbool.h>

#include "model/limits.h"
#include "model/mapping.h"
#include "model/mix.h"
#include "model/subsets.h"

typedef struct Simulator Simulator;

typedef struct {
    double cycles;
    Ports ports;         /* the largest set of ports that is as busy as any */
    double port_cycles;  /* the bound from those ports */
    double issue_cycles; /* the bound from the issue width; 0 without one */
    LimitBound limit;    /* the tightest bound that is not from ports */
} Bottleneck;

/* Borrows the mapping, which must not change meanwhile. One simulator serves one thread. */
Simulator *simulator_new(const Mapping *mapping);
void simulator_free(Simulator *simulator);

/* For many mappings in turn, none of which uses a port from `ports` on. Load one before use. */
Simulator *simulator_for(const SubsetRoutines *routines, unsigned ports);
void simulator_load(Simulator *simulator, const Mapping *mapping);

/* Takes note that the µops of one form have changed. A µop's count may be 0. */
void simulator_reload_form(Simulator *simulator, uint32_t form);

/* The mix's forms are numbered as in the mapping. */
double simulator_cycles(Simulator *simulator, const Mix *mix);
Bottleneck simulator_bottleneck(Simulator *simulator, const Mix *mix);

/* The cycles of many mixes at once. It is fastest if those with equally many terms lie together. */
void simulator_run(Simulator *simulator, const Mix *mixes, size_t count, double *cycles);

/* Appends the busiest ports, or the name of a limit that is tighter. */
void bottleneck_format(Bottleneck bottleneck, Text *text);
