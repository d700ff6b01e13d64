/* Runs work in child processes, each on one CPU and under a watchdog, so that a bad kernel harms
 * nothing else. */
#pragma once

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    void (*work)(void *context); /* it enters the sandbox, and ends with sandbox_leave */
    void *context;
    int cpu;
    const volatile uint64_t
        *heartbeats;     /* in shared memory; the child is killed if it stops rising */
    const char *failure; /* the result: NULL, or why the child ended early */
} Child;

/* Runs all at once. When one fails, `stop`, in shared memory, is set for the others to see. */
void children_run(Child *children, size_t count, atomic_bool *stop);

/* Runs one, and returns its failure. */
const char *child_run(void (*work)(void *), void *context, int cpu,
                      const volatile uint64_t *heartbeats);
