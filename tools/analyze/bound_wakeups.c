/* The port bound on a core whose integer ports idle when a short chain starts.
 *
 * A µop is woken if it waits for one that was issued just before. It continues its producer's chain
 * if that was woken too and has no other such successor. Every other woken µop starts a chain. */
#include <math.h>

#include "analyze/bounds.h"
#include "analyze/dataflow.h"
#include "analyze/units.h"
#include "base/memory.h"

enum { MAX_PRODUCERS = 4 };

/* A result from further back than this many cycles' issue is ready in time. */
static const double REACH_CYCLES = 1.25;

typedef struct {
    Ports ports; /* of its integer µop; 0 if it has none */
    size_t producers[MAX_PRODUCERS];
    unsigned producer_count;
    size_t distance; /* for a move without µops, the instructions back to its producer */
    bool has_successor;
} Node;

static void link_nodes(const Analysis *analysis, Node *nodes, const Dependency *link)
{
    size_t from = link->from / VALUES_PER_STEP, to = link->to / VALUES_PER_STEP;
    size_t distance = link->distance * analysis->region->count + to - from;
    if (link->from % VALUES_PER_STEP < VALUE_RESULT || link->to % VALUES_PER_STEP < VALUE_RESULT ||
        link->cycles > 1)
        return;
    if (!analysis->steps[from].cost.uop_count && nodes[from].producer_count) {
        distance += nodes[from].distance;
        from = nodes[from].producers[0];
    }
    Node *node = &nodes[to];
    if (from == to || !nodes[from].ports || analysis->steps[from].match.stores ||
        (double)distance > REACH_CYCLES * analysis->costing->mapping->width ||
        node->producer_count == MAX_PRODUCERS)
        return;
    node->producers[node->producer_count++] = from;
    node->distance = distance;
}

static bool continues_chain(Node *nodes, const Node *node)
{
    for (unsigned i = 0; i < node->producer_count; i++) {
        Node *producer = &nodes[node->producers[i]];
        if (producer->producer_count && !producer->has_successor)
            return producer->has_successor = true;
    }
    return false;
}

/* Returns the number of chains that start. */
static size_t add_idle_cycles(const Analysis *analysis, Pressure *pressure, double cycles)
{
    size_t count = analysis->region->count, starts = 0;
    Ports memory = memory_ports(analysis->costing);
    Node *nodes = allocate(count, sizeof *nodes);
    for (size_t i = 0; i < count; i++)
        if (!uses_vectors(&analysis->steps[i]))
            nodes[i].ports = computing_ports(&analysis->steps[i], memory);
    for (size_t i = 0; i < analysis->dependencies.count; i++)
        link_nodes(analysis, nodes, &analysis->dependencies.items[i]);
    for (const Node *node = nodes; node < nodes + count; node++) {
        if (node->ports && node->producer_count && !continues_chain(nodes, node)) {
            pressure_add_uops(pressure, node->ports | nodes[node->producers[0]].ports, cycles);
            starts++;
        }
    }
    free(nodes);
    return starts;
}

double bound_wakeups(Analysis *analysis, Text *cause)
{
    double idle = analysis->core->of[CORE_WAKEUP], cycles = NAN;
    if (!(idle > 0))
        return NAN;
    Pressure pressure = {0};
    size_t starts = add_idle_cycles(analysis, &pressure, idle);
    if (starts) {
        for (size_t i = 0; i < analysis->pressure.count; i++)
            pressure_add_uops(&pressure, analysis->pressure.shares[i].ports,
                              analysis->pressure.shares[i].count);
        pressure_balance(&pressure);
        cycles = pressure_most(&pressure);
        text_printf(cause, "the integer ports, which idle at the start of %s",
                    counted(starts, "short chain", "short chains").text);
    }
    pressure_free(&pressure);
    return cycles > pressure_most(&analysis->pressure) + BOUND_TOLERANCE ? cycles : NAN;
}
