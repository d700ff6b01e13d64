/* The cycles that a core needs to fetch code from its µop cache.
 *
 * That cache holds instructions in entries of `entry`, which are filled in order from the target of
 * the last taken branch. The core visits one cache line of code at a time. A visit takes one cycle
 * if up to `entries` entries start in the line, and `extra` cycles more for each further group of
 * as many. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* A zeroed one but for its first three members stands at the target of a taken branch. */
typedef struct {
    unsigned entry, entries;
    double extra;

    double cycles; /* so far */
    bool in_line;
    uint64_t line;
    unsigned room;    /* in the last entry */
    unsigned started; /* entries in this line */
} Fetch;

/* An instruction, or a fused pair, of at least one byte. */
void fetch_instruction(Fetch *fetch, uint64_t address, unsigned length);
void fetch_taken_branch(Fetch *fetch);
