#include "run/batches.h"

#include "base/clock.h"
#include "base/memory.h"
#include "io/progress.h"

/* Passes are limited, since a kernel may itself upset the clock and never be quiet. */
enum { MOST_PASSES = 4, MOST_BATCH_INSTRUCTIONS = 8 << 20 };

static const double SECONDS_BETWEEN_COMMITS = 1;

/* One pass over the spool. */
typedef struct {
    Source *source;
    Cache *cache;
    Spool *spool;
    Results *results;

    /* The batch: */
    Kernel *kernels;
    Group **groups;
    size_t kernel_count, group_count;
    double last_commit;

    size_t next_group;
    size_t groups_to_do, groups_done, readings_taken;
    Progress progress;
} Pass;

static bool needs_timing(const Pass *pass, const Group *group)
{
    return group->spooled && !group->hopeless &&
           !results_are_complete(pass->results, group, pass->source);
}

/* Takes the group's kernels off the spool, and keeps them if they need timing. Returns how many
 * instructions were kept. */
static size_t read_group(Pass *pass, Group *group)
{
    Kernel *kernels = pass->kernels + pass->kernel_count;
    size_t instructions = 0;
    for (size_t i = 0; i < group->count; i++) {
        kernels[i] = spool_read(pass->spool, pass->source->needs_text);
        instructions += kernels[i].length;
    }
    if (!needs_timing(pass, group)) {
        for (size_t i = 0; i < group->count; i++)
            kernel_release(&kernels[i]);
        return 0;
    }
    results_restore(pass->results, group, kernels, pass->source->quiet_level);
    pass->groups[pass->group_count++] = group;
    pass->kernel_count += group->count;
    return instructions;
}

/* False if there is nothing left. */
static bool read_batch(Pass *pass)
{
    pass->kernel_count = pass->group_count = 0;
    size_t instructions = 0;
    while (pass->next_group < pass->results->group_count &&
           pass->kernel_count < pass->source->batch_size &&
           instructions < MOST_BATCH_INSTRUCTIONS) {
        Group *group = &pass->results->groups[pass->next_group++];
        if (group->spooled)
            instructions += read_group(pass, group);
    }
    return pass->kernel_count > 0;
}

static void commit(Pass *pass)
{
    size_t fresh = 0;
    for (size_t i = 0; i < pass->kernel_count; i++)
        fresh += pass->kernels[i].is_fresh;
    if (pass->cache && fresh)
        cache_store(pass->cache, pass->kernels, pass->kernel_count, pass->source->quiet_level);
    for (size_t i = 0; fresh && i < pass->kernel_count; i++)
        pass->kernels[i].is_fresh = false;
    pass->readings_taken += fresh;
    pass->last_commit = clock_seconds();
}

static void show_progress(Pass *pass)
{
    double done = (double)pass->groups_done;
    for (size_t i = 0; i < pass->kernel_count; i++)
        done += pass->kernels[i].state != KERNEL_WAITING
                    ? (double)pass->group_count / (double)pass->kernel_count
                    : 0;
    Text detail = {0};
    text_printf(&detail, "%.0f mixes a second", done / (clock_seconds() - pass->progress.started));
    if (pass->source->seconds_waited >= 1)
        text_printf(&detail, ", cores quiet %.0f %% of the time", 100 * pass->source->quiet_share);
    progress_update(&pass->progress, done / (double)pass->groups_to_do, text_string(&detail));
    text_free(&detail);
}

static void checkpoint(void *context)
{
    Pass *pass = context;
    show_progress(pass);
    if (clock_seconds() - pass->last_commit >= SECONDS_BETWEEN_COMMITS)
        commit(pass);
}

static void measure_batch(Pass *pass)
{
    Kernel **pointers = allocate(pass->kernel_count, sizeof(Kernel *));
    for (size_t i = 0; i < pass->kernel_count; i++)
        pointers[i] = &pass->kernels[i];
    pass->last_commit = clock_seconds();
    pass->source->measure(pass->source, pointers, pass->kernel_count,
                          (Checkpoint){checkpoint, pass});
    commit(pass);
    const Kernel *kernels = pass->kernels;
    for (size_t i = 0; i < pass->group_count; kernels += pass->groups[i++]->count)
        results_book(pass->results, pass->groups[i], kernels);
    for (size_t i = 0; i < pass->kernel_count; i++)
        kernel_release(&pass->kernels[i]);
    pass->groups_done += pass->group_count;
    free(pointers);
}

/* False if there was nothing to time. */
static bool run_pass(Pass *pass, const char *activity)
{
    pass->next_group = pass->groups_done = pass->groups_to_do = 0;
    for (size_t i = 0; i < pass->results->group_count; i++)
        pass->groups_to_do += needs_timing(pass, &pass->results->groups[i]);
    if (!pass->groups_to_do)
        return false;
    spool_rewind(pass->spool);
    pass->progress = progress_start(activity);
    while (read_batch(pass))
        measure_batch(pass);
    progress_finish(&pass->progress);
    return true;
}

size_t measure_spooled(Source *source, Cache *cache, Spool *spool, Results *results)
{
    size_t room = source->batch_size + MAX_GROUP_KERNELS;
    Pass pass = {source,
                 cache,
                 spool,
                 results,
                 allocate(room, sizeof(Kernel)),
                 allocate(room, sizeof(Group *))};
    bool timed = run_pass(&pass, "measuring");
    for (int passes = 1; timed && source->can_retake && passes < MOST_PASSES; passes++)
        timed = run_pass(&pass, "retaking disturbed values");
    free(pass.kernels);
    free(pass.groups);
    return pass.readings_taken;
}
