/* The cycles when only so many instructions can wait for their operands, so that a long chain
 * within one iteration keeps later iterations from starting.
 *
 * It is found by list scheduling. Instructions issue in order, as fast as the other bounds allow
 * and while their scheduler has room. Each µop then takes the first cycle in which its operands are
 * ready and one of its ports is free, so older µops go first, as in hardware. */
#include <math.h>

#include "analyze/bounds.h"
#include "analyze/dataflow.h"
#include "analyze/units.h"
#include "base/memory.h"

enum { SCHEDULER_GENERAL, SCHEDULER_VECTOR, SCHEDULERS };

/* So many instructions fill the schedulers, and as many again are timed. */
enum { SETTLING_INSTRUCTIONS = 256, MAX_CYCLES = 1 << 20 };

/* Whole cycles and a finite run make the result uncertain by about this share. */
static const double RESOLUTION = 0.03;

typedef struct {
    Ports busy;
    unsigned leaving[SCHEDULERS];
} Cycle;

typedef struct {
    const Analysis *analysis;
    Ports memory;
    double demand[MAX_PORTS]; /* if each µop chose among its ports at random */
    double room[SCHEDULERS];
    double cycles_per_slot;

    Cycle *cycles;
    size_t capacity;
    size_t now;      /* the cycle in which instructions issue */
    double issued;   /* the same, with its fraction */
    double finished; /* when all so far have their results */
    double *ready;   /* by iteration, then by value */
} Schedule;

static Cycle *cycle_at(Schedule *schedule, size_t time)
{
    if (time >= schedule->capacity)
        schedule->cycles = grow(schedule->cycles, &schedule->capacity, time + 1, sizeof(Cycle));
    return &schedule->cycles[time];
}

/* `room` is that of the step's scheduler, or NULL if it needs none. */
static void issue(Schedule *schedule, const Step *step, const double *room)
{
    schedule->issued += step->cost.slots * schedule->cycles_per_slot;
    while ((double)schedule->now + 1 <= schedule->issued || (room && *room < 1)) {
        const Cycle *cycle = cycle_at(schedule, ++schedule->now);
        for (unsigned i = 0; i < SCHEDULERS; i++)
            schedule->room[i] += cycle->leaving[i];
    }
    schedule->issued = fmax(schedule->issued, (double)schedule->now);
}

static size_t first_free_cycle(Schedule *schedule, Ports ports, size_t time)
{
    while (!(ports & ~cycle_at(schedule, time)->busy))
        time++;
    return time;
}

/* Takes the free port that other µops want least. Returns the cycle. */
static size_t book_port(Schedule *schedule, Ports ports, size_t time)
{
    time = first_free_cycle(schedule, ports, time);
    Ports free_ports = ports & ~schedule->cycles[time].busy;
    unsigned best = ports_first(free_ports);
    for (; free_ports; free_ports &= free_ports - 1)
        if (schedule->demand[ports_first(free_ports)] < schedule->demand[best])
            best = ports_first(free_ports);
    schedule->cycles[time].busy |= (Ports)1 << best;
    return time;
}

/* Books the computing µops from cycle `ready` on. Returns the cycle in which the step starts, which
 * only other steps can put off: its latency already holds the waits among its own µops. */
static size_t execute(Schedule *schedule, const Step *step, size_t ready)
{
    size_t start = ready, last = ready;
    for (const Uop *uop = step->cost.uops; uop < step->cost.uops + step->cost.uop_count; uop++) {
        size_t time =
            uop->ports & schedule->memory ? ready : first_free_cycle(schedule, uop->ports, ready);
        start = time > start ? time : start;
    }
    for (const Uop *uop = step->cost.uops; uop < step->cost.uops + step->cost.uop_count; uop++) {
        size_t time = ready;
        for (uint32_t i = 0; i < uop->count && !(uop->ports & schedule->memory); i++)
            time = book_port(schedule, uop->ports, time);
        last = time > last ? time : last;
    }
    cycle_at(schedule, last)->leaving[uses_vectors(step)]++;
    schedule->room[uses_vectors(step)]--;
    return start;
}

/* The cycles from the start of its computing µop to its result. */
static double computing_latency(const Step *step)
{
    bool is_of_address =
        step->match.loads && !register_sets_meet(&step->match.reads, &step->match.reads);
    return is_of_address ? 1 : latency_or_least(&step->cost);
}

/* The cycles from its issue to its result, if it waits for no other step. */
static double least_latency(const Costing *costing, const Step *step, bool computes)
{
    double load = uses_vectors(step) ? costing->vector_load_latency : costing->load_latency;
    return (step->cost.uop_count > 0) + (step->match.loads ? load : 0) +
           (computes ? computing_latency(step) : 0);
}

/* Returns the dependencies of the steps after this one. */
static const Dependency *run_step(Schedule *schedule, size_t iteration, size_t index,
                                  const Dependency *link)
{
    const Analysis *analysis = schedule->analysis;
    const Dependencies *all = &analysis->dependencies;
    const Step *step = &analysis->steps[index];
    bool computes = computing_ports(step, schedule->memory);
    issue(schedule, step, computes ? &schedule->room[uses_vectors(step)] : NULL);

    double *values = schedule->ready + iteration * all->value_count;
    double *own = values + index * VALUES_PER_STEP, now = (double)schedule->now;
    double least = least_latency(analysis->costing, step, computes);
    for (unsigned value = 0; value < VALUES_PER_STEP; value++)
        own[value] = now + (value < VALUE_RESULT ? 0 : least);
    for (; link < all->items + all->count && link->to / VALUES_PER_STEP == index; link++) {
        if (link->distance > iteration)
            continue;
        const double *earlier = values - (size_t)link->distance * all->value_count;
        values[link->to] = fmax(values[link->to], earlier[link->from] + link->cycles);
    }
    if (computes && own[VALUE_RESULT] < MAX_CYCLES) {
        size_t ready = (size_t)round(own[VALUE_RESULT] - computing_latency(step));
        double delay = (double)(execute(schedule, step, ready) - ready);
        for (unsigned value = VALUE_RESULT; value < VALUES_PER_STEP; value++)
            own[value] += delay;
    }
    schedule->finished = fmax(schedule->finished, own[VALUE_RESULT]);
    return link;
}

static double simulate(Schedule *schedule, size_t half)
{
    const Analysis *analysis = schedule->analysis;
    double settled = 0;
    for (size_t iteration = 0; iteration < 2 * half; iteration++) {
        const Dependency *link = analysis->dependencies.items;
        settled = iteration == half ? schedule->finished : settled;
        for (size_t i = 0; i < analysis->region->count; i++)
            link = run_step(schedule, iteration, i, link);
    }
    return schedule->finished < MAX_CYCLES ? (schedule->finished - settled) / (double)half : NAN;
}

double bound_scheduler(Analysis *analysis, Text *cause)
{
    const double *of = analysis->core->of;
    size_t half = SETTLING_INSTRUCTIONS / analysis->region->count + 1;
    if (!(of[CORE_SCHEDULER_GENERAL] >= 1 && of[CORE_SCHEDULER_VECTOR] >= 1) ||
        !analysis->dependencies.count || !analysis->slots ||
        analysis->cycles * 2 * (double)half > MAX_CYCLES)
        return NAN;
    Schedule schedule = {
        analysis, memory_ports(analysis->costing),
        .room = {of[CORE_SCHEDULER_GENERAL], of[CORE_SCHEDULER_VECTOR]},
        .cycles_per_slot = analysis->cycles / analysis->slots,
        .ready = allocate(2 * half * analysis->dependencies.value_count, sizeof(double))};
    for (size_t i = 0; i < analysis->pressure.count; i++) {
        const PortShare *share = &analysis->pressure.shares[i];
        for (Ports ports = share->ports; ports; ports &= ports - 1)
            schedule.demand[ports_first(ports)] += share->count / ports_size(share->ports);
    }
    double cycles = simulate(&schedule, half);
    free(schedule.ready);
    free(schedule.cycles);
    text_add(cause, "the schedulers, in which too few iterations overlap");
    return cycles > analysis->cycles * (1 + RESOLUTION) ? cycles : NAN;
}
