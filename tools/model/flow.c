/* Newton's method on the ratio mass(Q) / |Q|: guess a level, and pour the loads into ports that
 * each hold that much. If all fits, the guess was the bottleneck. If not, the ports that the
 * overflow can reach are busier than the guess, and hold the bottleneck: go on with them alone.
 * Each round drops a port, so there are at most 32. */
#include "model/flow.h"

#include <stdbool.h>
#include <string.h>

#include "base/memory.h"

typedef struct {
    Ports ports;
    Ports used; /* where part of it lies */
    double mass;
    double on[MAX_PORTS]; /* valid for the used ports */
} Source;

struct Flow {
    Source *sources;
    size_t count, capacity;
    double room[MAX_PORTS];
    Ports open; /* the ports with room */
};

/* How the search reached a port: by moving part of a source there from another port. */
typedef struct {
    Source *source;
    unsigned from;
} Step;

Flow *flow_new(void)
{
    return allocate(1, sizeof(Flow));
}

void flow_free(Flow *flow)
{
    if (flow)
        free(flow->sources);
    free(flow);
}

static double lesser(double a, double b)
{
    return a < b ? a : b;
}

static void put(Source *source, unsigned port, double amount)
{
    Ports bit = (Ports)1 << port;
    source->on[port] = source->used & bit ? source->on[port] + amount : amount;
    source->used = source->on[port] > 0 ? source->used | bit : source->used & ~bit;
}

static void fill(Flow *flow, unsigned port, double amount)
{
    flow->room[port] -= amount;
    if (flow->room[port] <= 0)
        flow->open &= ~((Ports)1 << port);
}

/* Breadth first from `start`, until an open port is among those reached, which it returns. */
static Ports search(Flow *flow, Ports start, Step *steps)
{
    Ports reached = start;
    for (Ports frontier = start; frontier;) {
        Ports before = reached;
        for (Source *source = flow->sources; source < flow->sources + flow->count; source++) {
            Ports fresh = source->ports & ~reached;
            if (!fresh || !(source->used & frontier))
                continue;
            reached |= fresh;
            for (; fresh; fresh &= fresh - 1)
                steps[ports_first(fresh)] = (Step){source, ports_first(source->used & frontier)};
            if (reached & flow->open)
                return reached;
        }
        frontier = reached & ~before;
    }
    return reached;
}

/* Moves up to `wanted` of the source in, pushing others along the steps to the open port `end`. */
static double shift(Flow *flow, Source *source, double wanted, unsigned end, const Step *steps)
{
    double amount = lesser(wanted, flow->room[end]);
    unsigned port = end;
    for (; !(source->ports >> port & 1); port = steps[port].from)
        amount = lesser(amount, steps[port].source->on[steps[port].from]);
    put(source, port, amount);
    for (port = end; !(source->ports >> port & 1); port = steps[port].from) {
        put(steps[port].source, steps[port].from, -amount);
        put(steps[port].source, port, amount);
    }
    fill(flow, end, amount);
    return amount;
}

/* Returns 0 if the amount fits, else the ports that it could reach, all full. */
static Ports pour(Flow *flow, Source *source, double amount)
{
    Step steps[MAX_PORTS];
    while (amount > 0) {
        Ports reached = source->ports;
        if (!(reached & flow->open))
            reached = search(flow, reached, steps);
        if (!(reached & flow->open))
            return reached;
        amount -= shift(flow, source, amount, ports_first(reached & flow->open), steps);
    }
    return 0;
}

/* Returns the ports that overflow at the level mass / |ports|. Everything is scaled by |ports| to
 * stay whole. */
static Ports overflow(Flow *flow, Ports ports, double mass)
{
    flow->open = ports;
    for (Ports rest = ports; rest; rest &= rest - 1)
        flow->room[ports_first(rest)] = mass;
    double scale = ports_size(ports);
    Ports stuck = 0;
    for (Source *source = flow->sources; source < flow->sources + flow->count; source++)
        if (source->ports & ~stuck)
            stuck |= pour(flow, source, source->mass * scale);
    return stuck;
}

/* Drops the sources that can leave `ports`, and returns the mass of the others. */
static double confine(Flow *flow, Ports ports)
{
    double mass = 0;
    size_t kept = 0;
    for (size_t i = 0; i < flow->count; i++) {
        const Source *source = &flow->sources[i];
        if (source->ports & ~ports)
            continue;
        mass += source->mass;
        flow->sources[kept].ports = source->ports;
        flow->sources[kept].mass = source->mass;
        flow->sources[kept++].used = 0;
    }
    flow->count = kept;
    return mass;
}

PortBound flow_bound(Flow *flow, const Load *loads, size_t count)
{
    if (count == 0)
        return (PortBound){0};
    flow->sources = grow(flow->sources, &flow->capacity, count, sizeof *flow->sources);
    flow->count = count;
    Ports ports = 0;
    for (size_t i = 0; i < count; i++) {
        flow->sources[i].ports = loads[i].ports;
        flow->sources[i].mass = loads[i].mass;
        ports |= loads[i].ports;
    }
    for (;;) {
        double mass = confine(flow, ports);
        Ports stuck = overflow(flow, ports, mass);
        /* All ports can be stuck only by rounding, with masses beyond 2^53. */
        if (stuck == 0 || stuck == ports)
            return (PortBound){mass / ports_size(ports), ports};
        ports = stuck;
    }
}
