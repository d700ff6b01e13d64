#include "model/simulator.h"

#include <math.h>

#include "base/memory.h"
#include "model/flow.h"

struct Simulator {
    const Mapping *mapping;
    Flow *flow;
    Load *loads;
    size_t capacity;
};

Simulator *simulator_new(const Mapping *mapping)
{
    Simulator *simulator = allocate(1, sizeof *simulator);
    simulator->mapping = mapping;
    simulator->flow = flow_new();
    return simulator;
}

void simulator_free(Simulator *simulator)
{
    flow_free(simulator->flow);
    free(simulator->loads);
    free(simulator);
}

Bottleneck simulator_bottleneck(Simulator *simulator, const Mix *mix)
{
    size_t count = 0;
    double slots = 0;
    for (size_t i = 0; i < mix->term_count; i++) {
        const Decomposition *of = &simulator->mapping->of[mix->terms[i].form];
        double copies = mix->terms[i].count;
        simulator->loads =
            grow(simulator->loads, &simulator->capacity, count + of->uop_count + 1, sizeof(Load));
        for (size_t u = 0; u < of->uop_count; u++)
            simulator->loads[count++] = (Load){of->uops[u].ports, copies * of->uops[u].count};
        slots += copies * of->slots;
    }
    PortBound bound = flow_bound(simulator->flow, simulator->loads, count);
    double issue = simulator->mapping->width > 0 ? slots / simulator->mapping->width : 0;
    return (Bottleneck){fmax(bound.cycles, issue), bound.ports, bound.cycles, issue};
}

double simulator_cycles(Simulator *simulator, const Mix *mix)
{
    return simulator_bottleneck(simulator, mix).cycles;
}
