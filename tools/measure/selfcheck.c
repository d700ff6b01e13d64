#include "measure/selfcheck.h"

#include <math.h>

#include "base/memory.h"
#include "isa/host.h"
#include "measure/hardware.h"

enum { COPIES = 64 };

static const double WATCH_SECONDS = 1, ANSWER_TOLERANCE = 0.03;

static const struct {
    const char *name;
    const char *instructions[ARCH_COUNT];
    double cycles; /* 0 where CPUs differ, but all take a whole number */
} KNOWN[] = {
    {"a chain of subtractions",
     {[ARCH_X86_64] = "sub rax, rcx", [ARCH_AARCH64] = "sub x0, x0, x1"},
     1},
    {"a chain of xor and add",
     {[ARCH_X86_64] = "xor rax, rcx; add rax, rdx",
      [ARCH_AARCH64] = "eor x0, x0, x1; add x0, x0, x2"},
     2},
    {"a chain of multiplications",
     {[ARCH_X86_64] = "imul rax, rcx", [ARCH_AARCH64] = "mul x0, x0, x1"},
     0},
};

static void report_cores(const Cores *cores, Text *report)
{
    text_printf(report, "cpu      %s\n", cores->identity);
    text_printf(report, "cores    %zu to measure on, one at a time", cores->count);
    if (cores->passed_over)
        text_printf(report, "; %zu of another kind left out", cores->passed_over);
    text_add_char(report, '\n');
}

static void report_conditions(const Board *board, double quiet_level, Text *report)
{
    double steady = 1 - (double)board->canaries.unsteady / fmax(board->canaries.total, 1);
    if (board->uses_counter)
        text_add(report, "clock    the cycle counter");
    else
        text_printf(report, "clock    no usable cycle counter; the core ran at %.2f to %.2f GHz",
                    fmin(board->least_tick_rate, board->most_tick_rate), board->most_tick_rate);
    text_printf(report, ", steady in %.0f %% of samples\n", 100 * steady);

    double quiet = histogram_quiet_share(&board->canaries, quiet_level);
    const char *verdict = quiet > 0.7    ? "good"
                          : quiet > 0.15 ? "shared at times, so measuring will take longer"
                                         : "busy, so many values may be marked as disturbed";
    text_printf(report, "core     quiet %.0f %% of the time", 100 * quiet);
    if (quiet_level > 0)
        text_printf(report, " (%.1f NOPs a cycle)", 1 / quiet_level);
    text_printf(report, ": %s\n", verdict);
}

static void do_nothing(void *context)
{
    (void)context;
}

static void report_known_answers(Source *hardware, Text *report)
{
    Kernel kernels[COUNT_OF(KNOWN)], *batch[COUNT_OF(KNOWN)];
    for (size_t i = 0; i < COUNT_OF(KNOWN); i++) {
        kernels[i] = kernel_repeating(KNOWN[i].instructions[host_arch()], COPIES);
        batch[i] = &kernels[i];
    }
    hardware->measure(hardware, batch, COUNT_OF(KNOWN), (Checkpoint){do_nothing});
    for (size_t i = 0; i < COUNT_OF(KNOWN); i++) {
        double cycles = kernels[i].reading.cycles;
        double expected = KNOWN[i].cycles > 0 ? KNOWN[i].cycles : fmax(round(cycles), 1);
        text_printf(report, "answer   %s took %.3f cycles a step, ", KNOWN[i].name, cycles);
        if (fabs(cycles / expected - 1) <= ANSWER_TOLERANCE)
            text_add(report, "as it should\n");
        else
            text_printf(report, "not %.0f: do not trust timings taken now\n", expected);
        kernel_release(&kernels[i]);
    }
}

void self_check(Source *hardware, Text *report)
{
    report_cores(hardware_cores(hardware), report);
    Board *board = hardware_watch(hardware, WATCH_SECONDS);
    report_conditions(board, hardware->quiet_level, report);
    board_free(board);
    report_known_answers(hardware, report);
}
