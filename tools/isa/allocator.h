/* Picks registers and memory offsets so that the instructions of a kernel do not wait for each
 * other. Sources are constants; results go round a pool. */
#pragma once

#include "isa/target.h"

/* The pool of each bank is divided by what is done to a register. */
typedef enum {
    USE_OVERWRITE,  /* no dependency at all, so a few registers do */
    USE_ACCUMULATE, /* each register is a chain, so the more the better */
    USE_APART,      /* accumulates, and must neither see nor feed the values of other forms */
    USE_COUNT,
} Use;

/* A form in a mix. */
typedef struct {
    const Form *form;
    uint32_t count;
    Choice choices[MAX_SLOTS];
    uint32_t visited[BANK_COUNT][USE_COUNT]; /* registers, in its current round of the pool */
} Member;

typedef struct {
    const Target *target;
    uint32_t pools[BANK_COUNT][USE_COUNT];
    uint32_t clock, last_use[BANK_COUNT][BANK_SIZE];
    unsigned offsets[STREAM_COUNT], walks[STREAM_COUNT];
} Allocator;

/* Begins a kernel. The members need only their form and count. */
Allocator allocator_start(Member *members, size_t count);

/* Sets the member's choices for its next instruction. */
void allocator_choose(Allocator *allocator, Member *member);
