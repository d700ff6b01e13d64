#include "run/run.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/memory.h"
#include "io/progress.h"
#include "io/scratch.h"
#include "measure/cache.h"
#include "measure/selfcheck.h"
#include "run/losses.h"
#include "tables/kernels.h"

enum { MOST_BATCH_BYTES = 32 << 20 };

static const double SECONDS_BETWEEN_COMMITS = 1;

typedef struct {
    Source *source;
    RunSettings settings;
    Cache *cache;
    Tally tally;
    Progress progress;

    Kernel *batch;
    Kernel **pointers;
    bool *is_stored;
    size_t batch_count;
    double last_commit;

    size_t cached, missing, finished, timed; /* kernels */
} Run;

static Run run_start(Source *source, RunSettings settings)
{
    Run run = {source, settings, .batch = allocate(source->batch_size, sizeof(Kernel)),
               .pointers = allocate(source->batch_size, sizeof(Kernel *)),
               .is_stored = allocate(source->batch_size, sizeof(bool))};
    if (settings.cache_path) {
        run.cache = cache_open(settings.cache_path, source->device);
        source->quiet_level = cache_quiet_level(run.cache);
    }
    return run;
}

static void run_end(Run *run)
{
    if (run->cache)
        cache_close(run->cache);
    if (run->tally.mixes)
        tally_free(&run->tally);
    free(run->batch);
    free(run->pointers);
    free(run->is_stored);
}

/* Replaces the batch with the next kernels; false if there are none. */
static bool read_batch(Run *run, KernelReader *reader, bool is_input)
{
    while (run->batch_count)
        kernel_release(&run->batch[--run->batch_count]);
    for (size_t bytes = 0; run->batch_count < run->source->batch_size && bytes < MOST_BATCH_BYTES;
         run->batch_count++) {
        Kernel *kernel = &run->batch[run->batch_count];
        if (!kernel_reader_next(reader, kernel))
            break;
        kernel->key = kernel_key(kernel, run->source->settings);
        bytes += kernel_bytes(kernel);
        if (is_input)
            tally_expect(&run->tally, kernel->mix, reader->table);
    }
    return run->batch_count > 0;
}

static bool is_repeat(Names *keys, KernelKey key)
{
    char name[40];
    snprintf(name, sizeof name, "%" PRIx64 " %" PRIx64, key.words[0], key.words[1]);
    uint32_t known = names_count(keys);
    return names_add(keys, name) < known;
}

static void sort_kernel(Run *run, Kernel *kernel, Writer *missing)
{
    if (kernel->state == KERNEL_READ && run->settings.remeasure && !run->settings.cached_only &&
        reading_is_disturbed(kernel->reading, run->source->quiet_level))
        kernel->state = KERNEL_WAITING;
    if (kernel->state == KERNEL_WAITING && run->settings.cached_only)
        kernel->state = KERNEL_SKIPPED;
    run->cached += kernel->state == KERNEL_READ;
    run->missing += kernel->state == KERNEL_WAITING;
    if (kernel->state == KERNEL_WAITING)
        kernel_write(missing, kernel);
    else
        tally_add(&run->tally, kernel);
}

/* Books the kernels that the cache holds, and writes the others. */
static void sort_input(Run *run, const char *input, Destination destination)
{
    KernelReader reader = kernel_reader_open(input);
    Writer *missing = kernel_writer(destination);
    Names *keys = names_new();
    run->tally = tally_start(reader.table);
    while (read_batch(run, &reader, true)) {
        if (run->cache)
            cache_load(run->cache, run->batch, run->batch_count);
        for (size_t i = 0; i < run->batch_count; i++)
            if (!is_repeat(keys, run->batch[i].key))
                sort_kernel(run, &run->batch[i], missing);
    }
    names_free(keys);
    writer_close(missing);
    kernel_reader_close(&reader);
}

static void commit(Run *run)
{
    Kernel **fresh = allocate(run->batch_count, sizeof(Kernel *));
    size_t count = 0;
    for (size_t i = 0; i < run->batch_count; i++) {
        if (run->batch[i].state == KERNEL_READ && !run->is_stored[i]) {
            run->is_stored[i] = true;
            fresh[count++] = &run->batch[i];
        }
    }
    if (run->cache && count)
        cache_store(run->cache, fresh, count, run->source->quiet_level);
    run->timed += count;
    run->last_commit = clock_seconds();
    free(fresh);
}

static void checkpoint(void *context)
{
    Run *run = context;
    size_t finished = run->finished;
    for (size_t i = 0; i < run->batch_count; i++)
        finished += run->batch[i].state != KERNEL_WAITING;
    char waiting[64];
    snprintf(waiting, sizeof waiting, "waited %.0f s for a quiet core",
             run->source->seconds_waited);
    progress_update(&run->progress, (double)finished / (double)run->missing,
                    run->source->seconds_waited >= 1 ? waiting : NULL);
    if (clock_seconds() - run->last_commit >= SECONDS_BETWEEN_COMMITS)
        commit(run);
}

static void measure_batch(Run *run)
{
    for (size_t i = 0; i < run->batch_count; i++) {
        run->pointers[i] = &run->batch[i];
        run->is_stored[i] = false;
    }
    run->last_commit = clock_seconds();
    run->source->measure(run->source, run->pointers, run->batch_count,
                         (Checkpoint){checkpoint, run});
    commit(run);
    /* What the cache kept counts, which may be an earlier reading or another run's. */
    if (run->cache)
        cache_load(run->cache, run->batch, run->batch_count);
    for (size_t i = 0; i < run->batch_count; i++)
        tally_add(&run->tally, &run->batch[i]);
    run->finished += run->batch_count;
}

static void measure_missing(Run *run, const char *path)
{
    KernelReader reader = kernel_reader_open(path);
    run->progress = progress_start("measuring");
    while (read_batch(run, &reader, false))
        measure_batch(run);
    progress_finish(&run->progress);
    kernel_reader_close(&reader);
}

static void report(const Run *run, size_t disturbed)
{
    Text line = {0};
    text_printf(&line, "%s %s: %s new, %zu from the cache",
                counted(tally_count_measured(&run->tally), "mix", "mixes").text, run->source->label,
                counted(run->timed, "kernel", "kernels").text, run->cached);
    if (run->source->seconds_waited >= 1)
        text_printf(&line, "; waited %.0f s for a quiet core", run->source->seconds_waited);
    if (disturbed)
        text_printf(&line, "; %s disturbed", counted(disturbed, "mix", "mixes").text);
    note("%s", text_string(&line));
    text_free(&line);
}

void run_measure(Source *source, RunSettings settings, const char *input, Destination destination)
{
    Run run = run_start(source, settings);
    const char *spool = scratch_path("missing.tsv.gz");
    sort_input(&run, input, (Destination){spool});
    measure_missing(&run, spool);
    size_t failed = report_losses(&run.tally, settings.cached_only ? "that the cache lacks"
                                                                   : source->why_skipped);
    if (failed && !tally_count_measured(&run.tally) && !settings.allow_empty)
        fail("no kernel could run");
    report(&run, tally_write(&run.tally, source, destination));
    run_end(&run);
}

void run_list_missing(Source *source, RunSettings settings, const char *input,
                      Destination destination)
{
    Run run = run_start(source, settings);
    sort_input(&run, input, destination);
    run_end(&run);
}

void run_self_check(Source *hardware, RunSettings settings, Destination destination)
{
    Run run = run_start(hardware, settings);
    Text findings = {0};
    self_check(hardware, &findings);
    if (run.cache)
        cache_store(run.cache, NULL, 0, hardware->quiet_level);
    Output *output = output_open(destination);
    output_string(output, text_string(&findings));
    output_close(output);
    text_free(&findings);
    run_end(&run);
}
