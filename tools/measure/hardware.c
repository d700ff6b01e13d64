#include "measure/hardware.h"

#include <string.h>

#include "base/memory.h"
#include "isa/host.h"
#include "measure/code.h"

enum { BATCH_KERNELS = 4096, MOST_CORES_WATCHED = 4 };

static const double SLICE_SECONDS = 0.25, FIRST_WATCH_SECONDS = 0.2;

/* Each second of quiet measuring earns this many of waiting. */
static const double PATIENCE_EARNED = 4, NOTEWORTHY_WAIT_SECONDS = 5;

/* Change this with any change of the sampler, gauge or statistics that can move a reading. */
static const char SETTINGS[] = "3 quiet samples of 50,000 cycles within 1 %";

typedef struct {
    Cores cores;
    size_t core; /* the one in use */
    Gauge gauge; /* built on first use, which a run from the cache never makes */
    Encodings encodings;
    double patience, seconds_lost_in_a_row;
    bool told_of_sandbox, told_of_waiting, told_of_giving_up;
} Hardware;

static void free_hardware(void *state)
{
    Hardware *hardware = state;
    if (hardware->gauge.arena)
        gauge_free(&hardware->gauge);
    encodings_free(&hardware->encodings);
    cores_free(&hardware->cores);
    free(hardware);
}

const Cores *hardware_cores(const Source *source)
{
    return &((const Hardware *)source->state)->cores;
}

static bool first_time(bool *told)
{
    bool first = !*told;
    *told = true;
    return first;
}

static const char *run_slice(Source *source, Board *board, double seconds)
{
    Hardware *hardware = source->state;
    if (!hardware->gauge.arena)
        hardware->gauge = gauge_new();
    board->quiet_level = source->quiet_level;
    int cpu = hardware->cores.cpus[hardware->core % hardware->cores.count];
    const char *cause = child_sample(board, &hardware->gauge, cpu, seconds);
    if (!board->confined && first_time(&hardware->told_of_sandbox))
        warning("this system cannot bar kernels from system calls; run only kernels you trust");
    source->quiet_level = histogram_quiet_level(&board->canaries, source->quiet_level);
    board->quiet_level = source->quiet_level;
    return cause;
}

Board *hardware_watch(Source *source, double seconds)
{
    Hardware *hardware = source->state;
    size_t count =
        hardware->cores.count < MOST_CORES_WATCHED ? hardware->cores.count : MOST_CORES_WATCHED;
    Board *quietest = NULL;
    size_t quietest_core = 0;
    for (hardware->core = 0; hardware->core < count; hardware->core++) {
        Board *board = board_new(0), *loser = board;
        run_slice(source, board, seconds / (double)count);
        if (!quietest || histogram_quiet_share(&board->canaries, source->quiet_level) >
                             histogram_quiet_share(&quietest->canaries, source->quiet_level)) {
            loser = quietest;
            quietest = board;
            quietest_core = hardware->core;
        }
        if (loser)
            board_free(loser);
    }
    hardware->core = quietest_core;
    return quietest;
}

/* Books the slice's time, and moves on to another core if this one was mostly shared. */
static void account(Source *source, const Board *board)
{
    Hardware *hardware = source->state;
    bool mostly_lost = board->lost_seconds > board->quiet_seconds;
    hardware->core += mostly_lost;
    if (hardware->patience > 0 || board->quiet_seconds > board->lost_seconds)
        hardware->patience += PATIENCE_EARNED * board->quiet_seconds;
    if (!board->patient)
        return;
    hardware->patience -= board->lost_seconds;
    source->seconds_waited += board->lost_seconds;
    hardware->seconds_lost_in_a_row =
        mostly_lost ? hardware->seconds_lost_in_a_row + board->lost_seconds : 0;
    if (hardware->seconds_lost_in_a_row > NOTEWORTHY_WAIT_SECONDS &&
        first_time(&hardware->told_of_waiting))
        note("the core is shared; waiting for quiet moments, %.0f s more at most without one",
             hardware->patience);
    if (hardware->patience <= 0 && first_time(&hardware->told_of_giving_up))
        note("the core stays shared; going on, and marking values as disturbed");
}

/* Hands out the readings of the trials that are over, and returns whether any are left. */
static bool collect(Board *board, Kernel **kernels)
{
    bool any_left = false;
    for (size_t i = 0; i < board->count; i++) {
        Trial *trial = &board->trials[i];
        if (!trial_is_over(trial, board)) {
            any_left = true;
        } else if (trial->function) {
            kernel_set_reading(kernels[i], samples_reading(&trial->samples, board->quiet_level));
            trial->function = NULL;
        }
    }
    return any_left;
}

/* The other layouts of the mix would fail alike, and an endless one costs a second each. */
static void fail_layouts(Board *board, Kernel **kernels, const char *cause)
{
    for (size_t i = 0; i < board->count; i++) {
        if (!board->trials[i].function ||
            strcmp(kernels[i]->mix, kernels[board->running]->mix) != 0)
            continue;
        kernel_set_failure(kernels[i], "%s", cause);
        board->trials[i].function = NULL;
    }
}

static void measure(Source *source, Kernel **kernels, size_t count, Checkpoint checkpoint)
{
    Hardware *hardware = source->state;
    for (size_t i = 0; i < count; i++)
        if (kernels[i]->arch != host_arch() || !host_has_features(kernels[i]->features))
            kernels[i]->state = KERNEL_SKIPPED;
    if (!hardware->gauge.arena)
        board_free(hardware_watch(source, FIRST_WATCH_SECONDS));

    Code code = code_assemble(&hardware->encodings, kernels, count);
    Board *board = board_new(count);
    for (size_t i = 0; i < count; i++)
        board->trials[i].function = code.entries[i];
    for (bool any_left = true; any_left;) {
        board->patient = hardware->patience > 0;
        const char *cause = run_slice(source, board, SLICE_SECONDS);
        if (cause)
            fail_layouts(board, kernels, cause);
        account(source, board);
        any_left = collect(board, kernels);
        checkpoint.call(checkpoint.context);
    }
    board_free(board);
    code_free(&code);
}

Source absent_hardware_source(const char *device)
{
    return (Source){.device = copy_string(device),
                    .label = copy_string("measured"),
                    .settings = SETTINGS,
                    .why_skipped = "with forms that this CPU lacks",
                    .batch_size = BATCH_KERNELS};
}

Source hardware_source(double patience)
{
    Hardware hardware = {.cores = cores_of_host(), .patience = patience};
    char *device = format_string(HARDWARE_PREFIX "%s", hardware.cores.identity);
    Source source = absent_hardware_source(device);
    source.measure = measure;
    source.free_state = free_hardware;
    source.state = duplicate(&hardware, 1, sizeof hardware);
    free(device);
    return source;
}
