/* The two algorithms behind pm-analyze's bounds, against brute force. */
#include <math.h>

#include "analyze/chain.h"
#include "analyze/pressure.h"
#include "base/memory.h"
#include "base/random.h"
#include "model/simulator.h"
#include "support/check.h"

/* No µop sits on a port while one of its ports is less busy: the loads cannot be more even. */
static void check_even(const Pressure *pressure, const PortShare *share)
{
    double placed = 0, idlest = INFINITY;
    for (unsigned port = 0; port < MAX_PORTS; port++)
        if (share->ports >> port & 1)
            idlest = fmin(idlest, pressure->on_port[port]);
    for (unsigned port = 0; port < MAX_PORTS; port++) {
        placed += share->on_port[port];
        if (share->on_port[port] > 1e-7 && CHECK(share->ports >> port & 1))
            CHECK_NEAR(pressure->on_port[port], idlest, 1e-7);
    }
    CHECK_NEAR(placed, share->count, 1e-7);
}

static void pressure_is_even_and_peaks_at_the_port_bound(void)
{
    for (uint64_t seed = 0; seed < 300; seed++) {
        Random random = random_stream(seed, 0);
        unsigned ports = 1 + random_below(&random, MAX_PORTS);
        Mapping *mapping = mapping_new();
        Decomposition *cost = mapping_add_form(mapping, "loop");
        for (unsigned uops = 1 + random_below(&random, 14); uops > 0; uops--) {
            Ports set = 0;
            for (unsigned size = 1 + random_below(&random, 5); size > 0; size--)
                set |= 1U << random_below(&random, ports);
            decomposition_add(cost, set, 1 + random_below(&random, 9));
        }
        Pressure pressure = {0};
        pressure_add(&pressure, cost);
        pressure_balance(&pressure);
        for (size_t i = 0; i < pressure.count; i++)
            check_even(&pressure, &pressure.shares[i]);

        double on_port[MAX_PORTS], peak = 0;
        pressure_of(&pressure, cost, on_port);
        for (unsigned port = 0; port < MAX_PORTS; port++)
            peak = fmax(peak, on_port[port]);
        Simulator *simulator = simulator_new(mapping);
        CHECK_NEAR(peak, simulator_cycles(simulator, &(Mix){&(Term){0, 1}, 1, 1}), 1e-7);
        simulator_free(simulator);
        pressure_free(&pressure);
        mapping_free(mapping);
    }
}

/* The most cycles per iteration over all simple paths from `at` back to `start`. */
static double slowest_return(const Dependencies *graph, uint32_t start, uint32_t at, unsigned seen,
                             double cycles, unsigned distance)
{
    double slowest = 0;
    for (const Dependency *link = graph->items; link < graph->items + graph->count; link++) {
        if (link->from != at)
            continue;
        if (link->to == start)
            slowest = fmax(slowest, (cycles + link->cycles) / (distance + link->distance));
        else if (link->to > start && !(seen >> link->to & 1))
            slowest =
                fmax(slowest, slowest_return(graph, start, link->to, seen | 1U << link->to,
                                             cycles + link->cycles, distance + link->distance));
    }
    return slowest;
}

static void the_chain_is_the_slowest_of_all_cycles(void)
{
    enum { MOST_VALUES = 9, MOST_INPUTS = 3 };
    for (uint64_t seed = 0; seed < 3000; seed++) {
        Random random = random_stream(seed, 1);
        Dependency links[MOST_VALUES * MOST_INPUTS];
        Dependencies graph = {links, .value_count = 1 + random_below(&random, MOST_VALUES)};
        for (uint32_t to = 0; to < graph.value_count; to++) {
            for (unsigned inputs = random_below(&random, MOST_INPUTS + 1); inputs > 0; inputs--) {
                uint32_t from = random_below(&random, graph.value_count);
                uint32_t distance = (from >= to) + (random_below(&random, 4) ? 0 : 2);
                links[graph.count++] =
                    (Dependency){from, to, distance, random_below(&random, 20) / 4.0};
            }
        }
        double slowest = 0, sum = 0;
        for (uint32_t start = 0; start < graph.value_count; start++)
            slowest = fmax(slowest, slowest_return(&graph, start, start, 0, 0, 0));
        Chain chain = critical_chain(&graph);
        CHECK_NEAR(chain.cycles, slowest, 1e-9);
        for (size_t i = 0; i < chain.link_count; i++) {
            CHECK(chain.links[i].from == chain.links[(i + 1) % chain.link_count].to);
            sum += chain.links[i].cycles;
        }
        CHECK_NEAR(sum, slowest * chain.iterations, 1e-9);
        free(chain.links);
    }
}

int main(void)
{
    RUN(pressure_is_even_and_peaks_at_the_port_bound);
    RUN(the_chain_is_the_slowest_of_all_cycles);
    return 0;
}
