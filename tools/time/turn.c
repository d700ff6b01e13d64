#include "time/turn.h"

#include <math.h>

#include "base/clock.h"
#include "base/random.h"
#include "base/statistics.h"
#include "measure/sandbox.h"
#include "time/pages.h"

enum { LEAST_ROUNDS = 2, MOST_ROUNDS = 200 };
enum { SAMPLES_PER_TURN = 2, MOST_ATTEMPTS = 16, MOST_TURNS = 5 };

static const double WAIT_SECONDS = 0.002, TURN_TOLERANCE = 0.02;

/* The canary misses some slow spells, which last for up to a millisecond. So it takes two turns
 * that agree, and that are the fastest. */
double agreed_cycles(const Samples *turns, double quiet_level)
{
    double cycles[MAX_SAMPLES];
    size_t count = 0;
    for (const Sample *turn = turns->items; turn < turns->items + turns->count; turn++)
        if (canary_is_quiet(turn->canary, quiet_level))
            cycles[count++] = turn->cycles;
    sort_doubles(cycles, count);
    if (count >= 2 && cycles[1] <= cycles[0] * (1 + TURN_TOLERANCE))
        return (cycles[0] + cycles[1]) / 2;
    return count >= MOST_TURNS ? cycles[1] : NAN;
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

/* What a run takes more than a shorter one is the body's time alone. The median over several
 * lengths counts, as a core may pay once when a queue fills. The first round warms caches and
 * predictors. */
static double ticks_per_iteration(Turn *turn, const Setup *setup, Random *random)
{
    double wanted = gauge_chain_cycles(&turn->gauge) / setup->short_cycles;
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

static bool may_sample(const Turn *turn, Conditions conditions)
{
    return !turn->patient || canary_is_quiet(conditions.canary, turn->shared->quiet_level);
}

/* Returns false if the core stays busy. */
static bool wait_for_core(Turn *turn, Conditions *now)
{
    for (double end = clock_seconds() + WAIT_SECONDS; !may_sample(turn, *now); *now = watch(turn))
        if (clock_seconds() > end)
            return false;
    return true;
}

/* Adds the fastest of a few samples to the layout's turns. Returns whether to go on. */
static bool sample_layout(Turn *turn, unsigned layout)
{
    Findings *findings = turn->findings;
    Samples *turns = &findings->turns[layout];
    Setup *setup = &findings->setups[layout];
    Conditions before = watch(turn);
    if (!wait_for_core(turn, &before))
        return false;
    setup_find(setup, turn->body, turn->presets, layout, &turn->gauge);
    findings->problem = setup->problem;
    Random random = {turns->attempts};
    Sample fastest = {INFINITY};
    unsigned taken = 0, attempts = 0;
    before = watch(turn);
    while (taken < SAMPLES_PER_TURN && attempts++ < MOST_ATTEMPTS && !findings->problem.kind &&
           wait_for_core(turn, &before)) {
        double ticks = ticks_per_iteration(turn, setup, &random);
        Conditions after = watch(turn), during = conditions_between(before, after);
        Sample sample = {ticks / during.ticks_per_cycle, during.canary};
        if (ticks > 0 && may_sample(turn, during)) {
            fastest = sample.cycles < fastest.cycles ? sample : fastest;
            taken++;
        }
        before = after;
    }
    if (taken)
        samples_add(turns, fastest);
    return taken && !findings->problem.kind;
}

void turn_run(void *context)
{
    Turn *turn = context;
    foreign_prepare();
    gauge_try_timer(&turn->gauge, timer_open_cycles());
    turn->shared->confined = sandbox_enter_paging(turn->gauge.timer.counter);
    gauge_warm_up(&turn->gauge);
    bool goes_on = turn->shared->confined;
    for (unsigned layout = 0; layout < LAYOUTS && goes_on; layout++)
        if (isnan(agreed_cycles(&turn->findings->turns[layout], turn->shared->quiet_level)))
            goes_on = sample_layout(turn, layout);
    turn->shared->met_busy_core = !goes_on;
    sandbox_leave();
}
