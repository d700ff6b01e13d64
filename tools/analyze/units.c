#include "analyze/units.h"

Ports memory_ports(const Costing *costing)
{
    if (!costing->load)
        return 0;
    const Decomposition *cost = costing_cost(costing, costing->load);
    Ports ports = 0;
    for (size_t i = 0; i < cost->uop_count; i++)
        ports |= cost->uops[i].ports;
    return ports;
}

Ports computing_ports(const Step *step, Ports memory)
{
    Ports fewest = 0;
    for (size_t i = 0; i < step->cost.uop_count; i++) {
        Ports ports = step->cost.uops[i].ports;
        if (!(ports & memory) && (!fewest || ports_size(ports) < ports_size(fewest)))
            fewest = ports;
    }
    return fewest;
}

bool uses_vectors(const Step *step)
{
    return step->match.reads.banks[BANK_VECTOR] || step->match.writes.banks[BANK_VECTOR];
}
