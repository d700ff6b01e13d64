/* What the floods say of each form: its issue slots, and its µops on the ports of each blocker. */
#pragma once

#include "model/blockers.h"

/* A limit explains a form's time alone if it accounts for this share of it. */
#define EXPLAINED 0.85

typedef struct {
    double alone;               /* its cycles on its own */
    double slots;               /* as counted; 1 if nothing counts slots */
    float beside[MAX_BLOCKERS]; /* its µops beside each blocker; NaN if unknown */
    bool is_eliminated;         /* its result is ready in less than a cycle */
    bool closes;                /* it slows a flood as a closed port would */
} FormCounts;

typedef struct {
    Floods floods;
    Blockers all_blockers;
    uint32_t *leader_of; /* by form, as from blockers_group */

    Blockers blockers;            /* those that stand for execution ports */
    unsigned sizes[MAX_BLOCKERS]; /* of their port sets */
    unsigned width;               /* of the front end, if a blocker saturates it; else 0 */
    bool width_hides_ports;       /* whether forms that need a port reach that width too */
    FormCounts *of;               /* by form */
} Counts;

/* `latencies` may be NULL. */
Counts counts_read(const Measurements *measurements, const Measurements *latencies);
void counts_free(Counts *counts);

/* Whether the blockers account for the time alone of most forms, so that rows can be read off. */
bool counts_cover_forms(const Counts *counts);

/* The share of the forms that have a count which noise cannot have moved so far from a whole
 * number. It is next to nothing on a machine that has ports and little else. */
double counts_fractional_share(const Counts *counts);
