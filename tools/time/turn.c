#include "time/turn.h"

#include <math.h>

#include "base/clock.h"
#include "base/random.h"
#include "base/statistics.h"
#include "measure/sandbox.h"
#include "time/pages.h"

enum { CHAINS_PER_SAMPLE = 2, LEAST_ROUNDS = 2, MOST_ROUNDS = 200, MOST_ATTEMPTS = 24 };

static const double WAIT_SECONDS = 0.005;

bool findings_are_enough(const Findings *findings, double quiet_level)
{
    for (unsigned layout = 0; layout < LAYOUTS; layout++)
        if (!samples_are_enough(&findings->samples[layout], quiet_level))
            return false;
    return true;
}

static double run_ticks(Turn *turn, const Setup *setup, uint64_t iterations)
{
    uint64_t start = timer_read(turn->gauge.timer);
    Ending ending = harness_run(turn->body, setup->registers, iterations);
    double ticks = (double)(timer_read(turn->gauge.timer) - start);
    pages_restore();
    if (ending.signal)
        turn->findings->problem = problem_of(turn->body, ending);
    return ticks;
}

/* What a run takes more than a shorter one is the body's time alone. The median over several lengths
 * counts, as a core may pay once when a queue fills. The first round warms caches and predictors. */
static double ticks_per_iteration(Turn *turn, const Setup *setup, Random *random)
{
    double wanted = CHAINS_PER_SAMPLE * gauge_chain_cycles(&turn->gauge) / setup->short_cycles;
    unsigned rounds = (unsigned)fmin(fmax(wanted, LEAST_ROUNDS), MOST_ROUNDS);
    double growth[LENGTHS - 1] = {0};
    for (unsigned round = 0; round <= rounds; round++) {
        unsigned extra = turn->body->is_loop ? random_below(random, MAX_EXTRA_ITERATIONS + 1) : 0;
        double ticks[LENGTHS];
        for (unsigned i = 0; i < LENGTHS; i++)
            ticks[i] = run_ticks(turn, setup, (i + 1) * setup->iterations + extra);
        for (unsigned i = 0; round && i + 1 < LENGTHS; i++)
            growth[i] += ticks[i + 1] - ticks[i];
    }
    return median(growth, LENGTHS - 1) / rounds / (double)setup->iterations / setup->copies;
}

static Conditions watch(Turn *turn)
{
    Conditions now = gauge_read(&turn->gauge);
    histogram_add(&turn->shared->canaries, now.canary);
    turn->shared->heartbeats++;
    return now;
}

static void sample_layout(Turn *turn, unsigned layout)
{
    Samples *samples = &turn->findings->samples[layout];
    double level = turn->shared->quiet_level;
    if (samples_are_enough(samples, level))
        return;
    Setup setup = setup_find(turn->body, turn->presets, layout, &turn->gauge);
    turn->findings->problem = setup.problem;
    Random random = {samples->attempts};
    Conditions before = watch(turn);
    double end = clock_seconds() + WAIT_SECONDS;
    for (unsigned attempts = 0; attempts < MOST_ATTEMPTS && !turn->findings->problem.kind &&
                                !samples_are_enough(samples, level);) {
        bool now = !turn->patient || canary_is_quiet(before.canary, level);
        if (!now && clock_seconds() > end)
            return;
        double ticks = now ? ticks_per_iteration(turn, &setup, &random) : 0;
        Conditions after = watch(turn), during = conditions_between(before, after);
        if (ticks > 0)
            samples_add(samples, (Sample){ticks / during.ticks_per_cycle, during.canary});
        attempts += now;
        before = after;
    }
}

void turn_run(void *context)
{
    Turn *turn = context;
    foreign_prepare();
    gauge_try_timer(&turn->gauge, timer_open_cycles());
    turn->shared->confined = sandbox_enter_paging(turn->gauge.timer.counter);
    for (unsigned layout = 0; layout < LAYOUTS && !turn->findings->problem.kind; layout++)
        if (turn->shared->confined)
            sample_layout(turn, layout);
    sandbox_leave();
}
