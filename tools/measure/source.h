/* Where readings come from: this CPU, llvm-mca's model of one, or a known mapping. */
#pragma once

#include "measure/kernel.h"
#include "model/mapping.h"
#include "model/mix.h"

typedef struct Source Source;

/* Called now and then during a batch, when more kernels may have their readings. */
typedef struct {
    void (*call)(void *context);
    void *context;
} Checkpoint;

struct Source {
    char *device;            /* names the CPU or its model; the cache keeps devices apart */
    char *label;             /* for the `source` column; begins with "measured" or "simulated" */
    const char *settings;    /* whatever else a reading depends on */
    const char *why_skipped; /* ends the sentence "skipped 5 mixes ..." */
    size_t batch_size;       /* kernels that take a second or two */
    double quiet_level;      /* the canary's cycles per NOP on an unshared core; 0 if unknown */
    double seconds_waited;

    /* Gives each waiting kernel a reading or a failure, or skips it. */
    void (*measure)(Source *, Kernel **kernels, size_t count, Checkpoint);
    void (*free_state)(void *state);
    void *state;
};

/* Every hardware device's name begins so. */
#define HARDWARE_PREFIX "hardware: "

/* Waits for a quiet core for `patience` seconds, plus a multiple of the time spent measuring. */
Source hardware_source(double patience);

/* Another machine's CPU, only for looking its readings up. */
Source absent_hardware_source(const char *device);

Source mca_source(const char *cpu);

/* Cycles by a mapping, which the source takes over, with relative normal noise. */
typedef char *MixParser(Mix *, const char *text, const Names *forms, Place);
Source planted_source(Mapping *mapping, MixParser *parse, double noise, uint64_t seed);

void source_free(Source *source);
