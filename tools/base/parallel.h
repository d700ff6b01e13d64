/* Independent jobs on several threads. */
#pragma once

#include <stddef.h>

/* The CPUs in this process's affinity mask. */
unsigned available_cpus(void);

/* Calls job(context, index, thread) for each index below `count` and returns when all are done.
 * `thread` is below `threads` and is for scratch space only: which job gets which one varies. */
void parallel_for(size_t count, unsigned threads, void (*job)(void *, size_t, unsigned),
                  void *context);
