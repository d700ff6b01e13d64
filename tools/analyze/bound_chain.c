/* The latency per iteration of the slowest cycle of dependencies. */
#include <math.h>

#include "analyze/bounds.h"
#include "analyze/dataflow.h"
#include "base/memory.h"

static void note_assumptions(Analysis *analysis, const Chain *chain)
{
    size_t untimed = 0;
    for (size_t i = 0; i < chain->link_count; i++) {
        const Dependency *link = &chain->links[i];
        untimed += link->assumption == ASSUMED_LATENCY;
        if (link->assumption == ASSUMED_FORWARDING)
            notes_add(&analysis->notes, NOTE_GUESS, "default_forwarding",
                      "The chain runs through memory, and the mapping does not say how long that "
                      "takes, so it counts as a load.");
    }
    if (untimed)
        notes_add(&analysis->notes, NOTE_GUESS, "default_latency",
                  "The mapping has no latency for %s on the chain.",
                  counted(untimed, "instruction", "instructions").text);
}

/* The chain's cycles with the slowest values that were measured; 0 if none were slower. */
static double cycles_at_worst(const Dependencies *dependencies)
{
    size_t first = 0;
    while (first < dependencies->count && dependencies->items[first].spread == 0)
        first++;
    if (first == dependencies->count)
        return 0;
    Dependencies slow = *dependencies;
    slow.items = duplicate(slow.items, slow.count, sizeof *slow.items);
    for (size_t i = 0; i < slow.count; i++)
        slow.items[i].cycles += slow.items[i].spread;
    Chain chain = critical_chain(&slow);
    free(chain.links);
    free(slow.items);
    return chain.cycles;
}

static void note_data_dependence(Analysis *analysis, double cycles)
{
    const Step *step = analysis->steps, *end = step + analysis->region->count;
    while (step < end && !(step->match.form && (step->match.form->traits & TRAIT_DATA_DEPENDENT)))
        step++;
    if (step == end)
        return;
    double most = cycles_at_worst(&analysis->dependencies);
    if (most > cycles + BOUND_TOLERANCE)
        notes_add(&analysis->notes, NOTE_GUESS, "data_dependent",
                  "The time of %s depends on the values: the chain takes from %.2f cycles with "
                  "small ones to %.2f with large ones.",
                  step->form, cycles, most);
    else
        notes_add(&analysis->notes, NOTE_GUESS, "data_dependent",
                  "The time of %s may depend on the values.", step->form);
}

/* Code that does not end in a branch can only repeat by being unrolled. */
static bool is_loop(const Region *region)
{
    Role last = region->lines[region->count - 1]->role;
    return region->kind == REGION_LOOP || last == ROLE_BRANCH || last == ROLE_JUMP;
}

double bound_chain(Analysis *analysis, Text *cause)
{
    if (!analysis->costing->has_latencies)
        return NAN;
    Dataflow flow = dataflow_of(analysis->costing, &analysis->trace, is_loop(analysis->region),
                                &analysis->notes);
    analysis->dependencies = flow.dependencies;
    analysis->renamed_loads = flow.renamed_loads;
    analysis->renamed_updates = flow.renamed_updates;
    Chain chain = critical_chain(&analysis->dependencies);
    for (size_t i = 0; i < chain.link_count; i++) {
        Step *step = &analysis->steps[chain.links[i].to / VALUES_PER_STEP];
        step->on_chain = true;
        step->chain_cycles += chain.links[i].cycles;
    }
    note_assumptions(analysis, &chain);
    note_data_dependence(analysis, chain.cycles);
    analysis->chain_iterations = chain.iterations;
    text_add(cause, "a loop-carried dependency chain");
    if (chain.iterations > 1)
        text_printf(cause, " over %u iterations", chain.iterations);
    free(chain.links);
    return chain.cycles;
}
