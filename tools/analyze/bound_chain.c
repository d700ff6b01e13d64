/* The latency per iteration of the slowest cycle of dependencies. */
#include <math.h>

#include "analyze/bounds.h"
#include "analyze/dataflow.h"
#include "base/memory.h"

double bound_chain(Analysis *analysis, Text *cause)
{
    if (!analysis->costing->has_latencies)
        return NAN;
    analysis->dependencies = dataflow_of(analysis->costing->arch, &analysis->trace);
    Chain chain = critical_chain(&analysis->dependencies);
    for (size_t i = 0; i < chain.link_count; i++) {
        Step *step = &analysis->steps[chain.links[i].to / VALUES_PER_STEP];
        step->on_chain = true;
        step->chain_cycles += chain.links[i].cycles;
        analysis->untimed += step->untimed;
    }
    analysis->chain_iterations = chain.iterations;
    text_add(cause, "a loop-carried dependency chain");
    if (chain.iterations > 1)
        text_printf(cause, " over %u iterations", chain.iterations);
    free(chain.links);
    return chain.cycles;
}
