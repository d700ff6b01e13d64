/* A probe is a kernel with a name. The code that draws conclusions from probes runs twice: first to
 * write them, when every time is NaN, and again with the times that pm-run found. So it must ask
 * for the same probes whatever their times. */
#pragma once

#include "isa/kernel.h"

typedef struct {
    const Form *form;     /* gives the features and the first part of the setup; may be NULL */
    const char *features; /* without a form; may be NULL */
    const char *setup;    /* may be NULL */
    const char *body;
    unsigned steps;     /* how many the body holds; 0 counts as 1 */
    unsigned copies;    /* steps in the loop; 0 for the usual number */
    bool is_throughput; /* and no chain */
} Probe;

typedef struct Prober Prober;

typedef void KernelSink(void *context, const char *name, const KernelText *kernel);

/* The first run: hands each probe to `sink`, once. */
Prober *prober_for_writing(KernelSink *sink, void *context);

/* The second: knows the times that prober_set_time is given. */
Prober *prober_for_reading(void);
void prober_set_time(Prober *prober, const char *name, double cycles);
void prober_free(Prober *prober);

/* The cycles of one step of the probe named SUBJECT@`format`, or NaN. The subject is the form's
 * name, or else "core". */
double probe_time(Prober *prober, Probe probe, const char *format, ...) PRINTF_LIKE(3);

/* Takes out the noise: to a half cycle if that is near, else to a tenth, and never below 0. */
double round_latency(double cycles);
