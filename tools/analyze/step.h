/* One instruction with what it costs under a mapping. */
#pragma once

#include "asm/costing.h"
#include "asm/listing.h"

typedef enum {
    STATUS_EXACT,
    STATUS_APPROXIMATE, /* a similar form stands in */
    STATUS_IDIOM,       /* it waits for nothing, and needs no port unless the mapping says so */
    STATUS_BRANCH,      /* it takes an issue slot and no port */
    STATUS_FUSED,       /* a branch that shares the slot of the instruction before it */
    STATUS_UNKNOWN,
    STATUS_COUNT,
} Status;

extern const char *const status_names[STATUS_COUNT];

typedef struct {
    const Line *line;
    Match match;
    Status status;
    const char *form;  /* for an unknown one, the nearest that the mapping lacks, or NULL */
    uint32_t parts[2]; /* the mapping's forms that it counts as: its own, and perhaps a load */
    unsigned part_count;
    Decomposition cost; /* of the parts; the step's owner frees the µops */
    bool on_chain;
    double chain_cycles; /* its part of the loop-carried chain */
} Step;

/* The form that only loads, or only stores, as many bytes as the step does; or NULL. */
const Form *costing_plain_access(const Costing *costing, const Step *step);

/* `before` is the step that precedes it, or NULL. */
Step step_of(const Costing *costing, const Line *line, const Step *before);

/* For each step, the index of the first one that is the same instruction. The caller frees them. */
uint32_t *first_alike(const Step *steps, size_t count);
