#include "model/witness.h"

#include <math.h>

#include "base/memory.h"
#include "model/blockers.h"
#include "model/simulator.h"

/* A flood, and the ports that the mapping says it saturates. */
typedef struct {
    const Measurement *row;
    Ports ports;
} Shown;

typedef struct {
    const Mapping *mapping;
    Simulator *simulator;
    Floods floods;
    Shown *shown; /* by form and µop: the narrowest flood so far */
    const Measurement **alone;
} Finder;

/* The ports that are the bottleneck of the flood, if the mapping gets its count right; else none.
 */
static Ports agreeing_ports(const Finder *finder, const Measurement *row, Flood flood)
{
    const FloodSeries *series = &finder->floods.series[flood.flooding.form];
    Bottleneck bottleneck = simulator_bottleneck(finder->simulator, &row->mix);
    double measured = row->cycles / series->rate,
           predicted = bottleneck.port_cycles * series->ports;
    bool agrees = fabs(measured - predicted) < NO_UOP * flood.flooded.count;
    return agrees && ports_size(bottleneck.ports) == series->ports ? bottleneck.ports : 0;
}

static void consider(Finder *finder, const Measurement *row, Flood flood)
{
    const Decomposition *of = &finder->mapping->of[flood.flooded.form];
    Shown *shown = &finder->shown[(size_t)flood.flooded.form * MAX_WITNESSES];
    Ports ports = agreeing_ports(finder, row, flood);
    if (!of->uop_count && ports_size(ports) > ports_size(shown->ports))
        *shown = (Shown){row, ports};
    for (size_t i = 0; i < of->uop_count && i < MAX_WITNESSES; i++)
        if (!(of->uops[i].ports & ~ports) &&
            (!shown[i].row || ports_size(ports) < ports_size(shown[i].ports)))
            shown[i] = (Shown){row, ports};
}

/* A blocker floods itself in its controls. */
static bool is_evidence(const Finder *finder, const Measurement *row, Flood *flood)
{
    if (row->mix.term_count == 1)
        *flood = (Flood){row->mix.terms[0], {row->mix.terms[0].form, 1}};
    else if (!flood_recognise(&finder->floods, &row->mix, flood))
        return false;
    return finder->floods.series[flood->flooding.form].ports > 0;
}

static Witness collect(const Finder *finder, uint32_t form)
{
    size_t needed = finder->mapping->of[form].uop_count ? finder->mapping->of[form].uop_count : 1;
    if (needed >= MAX_WITNESSES || !finder->alone[form])
        return (Witness){0};
    Witness witness = {{finder->alone[form]}, 1};
    for (size_t i = 0; i < needed; i++) {
        const Measurement *row = finder->shown[(size_t)form * MAX_WITNESSES + i].row;
        size_t at = 0;
        if (!row)
            return (Witness){0};
        while (at < witness.count && witness.rows[at] != row)
            at++;
        witness.rows[at] = row;
        witness.count += at == witness.count;
    }
    return witness;
}

Witness *witnesses_find(const Mapping *mapping, const Measurements *measurements)
{
    uint32_t form_count = names_count(measurements->forms);
    Finder finder = {mapping, simulator_new(mapping), floods_read(measurements),
                     allocate((size_t)form_count * MAX_WITNESSES, sizeof(Shown)),
                     allocate(form_count, sizeof(Measurement *))};
    Blockers blockers = blockers_find(&finder.floods);
    bool *is_blocker = allocate(form_count, sizeof *is_blocker);
    for (uint32_t i = 0; i < blockers.count; i++)
        is_blocker[blockers.forms[i]] = true;
    for (const Measurement *row = measurements->rows;
         row < measurements->rows + measurements->count; row++) {
        Flood flood;
        if (row->disturbed)
            continue;
        if (mix_length(&row->mix) == 1)
            finder.alone[row->mix.terms[0].form] = row;
        else if (is_evidence(&finder, row, &flood) && is_blocker[flood.flooding.form])
            consider(&finder, row, flood);
    }
    Witness *witnesses = allocate(names_count(mapping->forms), sizeof *witnesses);
    for (uint32_t form = 0; form < form_count; form++)
        witnesses[form] = collect(&finder, form);
    free(is_blocker);
    free(finder.alone);
    free(finder.shown);
    floods_free(&finder.floods);
    simulator_free(finder.simulator);
    return witnesses;
}
