/* The port bound when each access that must cross a cache line is done twice. */
#include <math.h>

#include "analyze/bounds.h"
#include "analyze/splits.h"
#include "base/memory.h"

double bound_splits(Analysis *analysis, Text *cause)
{
    const Costing *costing = analysis->costing;
    const Trace *trace = &analysis->trace;
    if (!costing->mapping->width)
        return NAN; /* a mapping of ports alone stays exactly the paper's model */
    uint32_t *splits = allocate(trace->count, sizeof *splits);
    splits_count(trace, splits);
    Mix mix = mix_copy(&analysis->mix);
    for (size_t i = 0; i < mix.term_count; i++)
        mix.terms[i].count *= SPLIT_PERIOD;
    for (size_t i = 0; i < trace->count; i++) {
        const Form *again = splits[i] ? costing_plain_access(costing, &trace->steps[i]) : NULL;
        if (again) {
            mix_add(&mix, names_find(costing->mapping->forms, again->name), splits[i]);
            analysis->splits += (double)splits[i] / SPLIT_PERIOD;
        }
    }
    double cycles = NAN;
    if (analysis->splits) {
        double without = simulator_bottleneck(analysis->simulator, &analysis->mix).port_cycles;
        double with = simulator_bottleneck(analysis->simulator, &mix).port_cycles / SPLIT_PERIOD;
        cycles = with > without + BOUND_TOLERANCE ? with : NAN;
        text_printf(cause, "accesses that cross a cache line (%.3g an iteration)",
                    analysis->splits);
    }
    mix_free(&mix);
    free(splits);
    return cycles;
}
