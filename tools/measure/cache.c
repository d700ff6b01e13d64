#include "measure/cache.h"

#include "base/memory.h"

struct Cache {
    Database database;
    const char *device;
};

Cache *cache_open(const char *path, const char *device)
{
    Cache cache = {database_open(path, true), device};
    return duplicate(&cache, 1, sizeof cache);
}

void cache_close(Cache *cache)
{
    database_close(&cache->database);
    free(cache);
}

/* Its first parameter is the device's name. */
static sqlite3_stmt *prepare_for_device(const Cache *cache, const char *sql)
{
    sqlite3_stmt *statement = database_prepare(&cache->database, sql);
    sqlite3_bind_text(statement, 1, cache->device, -1, SQLITE_STATIC);
    return statement;
}

double cache_quiet_level(const Cache *cache)
{
    sqlite3_stmt *select =
        prepare_for_device(cache, "SELECT quiet_level FROM devices WHERE name = ?1");
    double level = database_step(&cache->database, select) ? sqlite3_column_double(select, 0) : 0;
    sqlite3_finalize(select);
    return level;
}

void cache_load(Cache *cache, Kernel *kernels, size_t count)
{
    sqlite3_stmt *select = prepare_for_device(
        cache, "SELECT cycles, spread, canary, samples, disturbed FROM readings"
               " WHERE device = (SELECT id FROM devices WHERE name = ?1) AND key = ?2");
    database_execute(&cache->database, "BEGIN");
    for (Kernel *kernel = kernels; kernel < kernels + count; kernel++) {
        sqlite3_bind_blob(select, 2, &kernel->key, sizeof kernel->key, SQLITE_STATIC);
        if (!database_step(&cache->database, select))
            continue;
        kernel->state = KERNEL_READ;
        kernel->reading =
            (Reading){sqlite3_column_double(select, 0), sqlite3_column_double(select, 1),
                      sqlite3_column_double(select, 2), (uint32_t)sqlite3_column_int(select, 3),
                      sqlite3_column_int(select, 4)};
        sqlite3_reset(select);
    }
    sqlite3_finalize(select);
    database_execute(&cache->database, "COMMIT");
}

static void store_device(const Cache *cache, double quiet_level)
{
    sqlite3_stmt *insert = prepare_for_device(
        cache,
        "INSERT INTO devices (name, quiet_level) VALUES (?1, nullif(?2, 0))" KEEP_QUIETER_LEVEL);
    sqlite3_bind_double(insert, 2, quiet_level);
    database_step(&cache->database, insert);
    sqlite3_finalize(insert);
}

void cache_store(Cache *cache, Kernel **kernels, size_t count, double quiet_level)
{
    database_execute(&cache->database, "BEGIN IMMEDIATE");
    store_device(cache, quiet_level);
    sqlite3_stmt *insert = prepare_for_device(
        cache, "INSERT INTO readings SELECT id, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9,"
               " strftime('%s', 'now') FROM devices WHERE name = ?1" KEEP_BETTER_READING);
    for (size_t i = 0; i < count; i++) {
        const Kernel *kernel = kernels[i];
        sqlite3_bind_blob(insert, 2, &kernel->key, sizeof kernel->key, SQLITE_STATIC);
        sqlite3_bind_text(insert, 3, kernel->mix, -1, SQLITE_STATIC);
        sqlite3_bind_int(insert, 4, kernel->is_chain);
        sqlite3_bind_double(insert, 5, kernel->reading.cycles);
        sqlite3_bind_double(insert, 6, kernel->reading.spread);
        sqlite3_bind_double(insert, 7, kernel->reading.canary);
        sqlite3_bind_int64(insert, 8, kernel->reading.samples);
        sqlite3_bind_int(insert, 9, kernel->reading.disturbed);
        database_step(&cache->database, insert);
    }
    sqlite3_finalize(insert);
    database_execute(&cache->database, "COMMIT");
}
