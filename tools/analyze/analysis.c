#include "analyze/analysis.h"

#include <math.h>

#include "analyze/dataflow.h"
#include "analyze/splits.h"
#include "base/memory.h"

const char *const limit_names[LIMIT_NONE + 1] = {"ports", "issue", "chain", "splits", "none"};

static const double TOLERANCE = 1e-9;

static void add_steps(Analysis *analysis, const Costing *costing)
{
    const Region *region = analysis->region;
    for (size_t i = 0; i < region->count; i++) {
        Step *step = &analysis->steps[i];
        *step = step_of(costing, region->lines[i], i ? step - 1 : NULL);
        Role role = step->line->role;
        analysis->count_of[step->status]++;
        analysis->calls += role == ROLE_CALL;
        analysis->inner_branches += role == ROLE_BRANCH && i + 1 < region->count;
        analysis->slots += step->cost.slots;
        pressure_add(&analysis->pressure, &step->cost);
        for (unsigned part = 0; part < step->part_count; part++)
            mix_add(&analysis->mix, step->parts[part], 1);
    }
}

static double trace_chain(Analysis *analysis, Arch arch, const Trace *trace)
{
    Dependencies dependencies = dataflow_of(arch, trace);
    Chain chain = critical_chain(&dependencies);
    for (size_t i = 0; i < chain.link_count; i++) {
        Step *step = &analysis->steps[chain.links[i].to / VALUES_PER_STEP];
        step->on_chain = true;
        step->chain_cycles += chain.links[i].cycles;
        analysis->untimed += step->untimed;
    }
    analysis->chain_iterations = chain.iterations;
    free(chain.links);
    free(dependencies.items);
    return chain.cycles;
}

/* The port bound when each access that crosses a line is done twice; NaN if that changes nothing.
 */
static double split_bound(Analysis *analysis, const Costing *costing, Simulator *simulator,
                          const Trace *trace)
{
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
    double cycles =
        analysis->splits ? simulator_bottleneck(simulator, &mix).port_cycles / SPLIT_PERIOD : 0;
    mix_free(&mix);
    free(splits);
    return cycles > analysis->bounds[LIMIT_PORTS] + TOLERANCE ? cycles : NAN;
}

Analysis analysis_of(const Costing *costing, Simulator *simulator, const Region *region,
                     size_t number)
{
    Analysis analysis = {region, number, allocate(region->count, sizeof(Step)),
                         .limit = LIMIT_NONE};
    notes_add_all(&analysis.notes, &region->notes);
    add_steps(&analysis, costing);
    pressure_balance(&analysis.pressure);
    Bottleneck bottleneck = simulator_bottleneck(simulator, &analysis.mix);
    double width = costing->mapping->width;
    analysis.busiest = bottleneck.ports;
    analysis.bounds[LIMIT_PORTS] = bottleneck.port_cycles;
    analysis.bounds[LIMIT_ISSUE] = width > 0 ? analysis.slots / width : NAN;
    Trace trace = trace_addresses(costing->arch, analysis.steps, region->count);
    analysis.bounds[LIMIT_CHAIN] =
        costing->has_latencies ? trace_chain(&analysis, costing->arch, &trace) : NAN;
    /* A mapping of ports alone stays exactly the paper's model. */
    analysis.bounds[LIMIT_SPLITS] =
        width > 0 ? split_bound(&analysis, costing, simulator, &trace) : NAN;
    free(trace.addresses);
    for (Limit limit = 0; limit < LIMIT_NONE; limit++) {
        if (analysis.bounds[limit] > analysis.cycles + TOLERANCE) {
            analysis.cycles = analysis.bounds[limit];
            analysis.limit = limit;
        }
    }
    return analysis;
}

void analysis_free(Analysis *analysis)
{
    for (size_t i = 0; i < analysis->region->count; i++)
        free(analysis->steps[i].cost.uops);
    free(analysis->steps);
    notes_free(&analysis->notes);
    mix_free(&analysis->mix);
    pressure_free(&analysis->pressure);
}

bool analysis_is_lower_bound(const Analysis *analysis)
{
    return analysis->count_of[STATUS_UNKNOWN] || analysis->calls;
}
