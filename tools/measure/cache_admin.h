/* Listing, dumping, merging and pruning caches. */
#pragma once

#include "io/output.h"
#include "measure/database.h"

/* Which readings are meant: those that meet every condition. */
typedef struct {
    const char *device;     /* NULL for all */
    bool disturbed;         /* only disturbed ones */
    double older_than_days; /* negative for any age */
} Selection;

/* One row per device, and one per reading. */
void cache_list(const Database *cache, Selection selection, Destination destination);
void cache_dump(const Database *cache, Selection selection, Destination destination);

/* Returns how many readings went. A device's quiet level goes with its last reading. */
long cache_prune(const Database *cache, Selection selection);

/* Adds the shard's readings, all or none, and returns how many were new or better. A shard of any
 * device but `device` is refused; without one, a shard of another CPU model than the cache's own
 * is, unless `any_device`. */
long cache_merge(const Database *cache, const char *shard_path, const char *device,
                 bool any_device);
