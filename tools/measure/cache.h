/* One device's readings in the cache, found by the kernel's key. Several runs may share the file.
 */
#pragma once

#include "measure/database.h"
#include "measure/kernel.h"

typedef struct Cache Cache;

Cache *cache_open(const char *path, const char *device);
void cache_close(Cache *cache);

/* The lowest quiet level that any run has seen; 0 if none. */
double cache_quiet_level(const Cache *cache);

/* Gives the kernels that the cache knows their readings. */
void cache_load(Cache *cache, Kernel *kernels, size_t count);

/* Stores the kernels' readings and the quiet level, all or nothing. */
void cache_store(Cache *cache, Kernel **kernels, size_t count, double quiet_level);
