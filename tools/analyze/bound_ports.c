/* The busiest port's cycles, with the µops spread as evenly as can be. */
#include "analyze/bounds.h"

/* "port 0", "ports 0, 1 and 5", "ports 0 to 3 and 8" */
static void add_ports(Text *text, Ports ports)
{
    text_add(text, ports_size(ports) == 1 ? "port " : "ports ");
    for (uint64_t rest = ports; rest;) {
        bool is_first = rest == ports;
        unsigned first = ports_first((Ports)rest);
        unsigned run = (unsigned)__builtin_ctzll(~(rest >> first));
        run = run > 2 ? run : 1;
        rest = rest >> (first + run) << (first + run);
        text_printf(text, "%s%c", is_first ? "" : rest ? ", " : " and ", port_name(first));
        if (run > 1)
            text_printf(text, " to %c", port_name(first + run - 1));
    }
}

double bound_ports(Analysis *analysis, Text *cause)
{
    for (size_t i = 0; i < analysis->region->count; i++)
        pressure_add(&analysis->pressure, &analysis->steps[i].cost);
    pressure_balance(&analysis->pressure);
    Bottleneck bottleneck = simulator_bottleneck(analysis->simulator, &analysis->mix);
    analysis->busiest = bottleneck.ports;
    add_ports(cause, bottleneck.ports);
    return bottleneck.port_cycles;
}
