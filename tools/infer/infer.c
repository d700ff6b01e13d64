#include "infer/infer.h"

#include <math.h>

#include "base/memory.h"
#include "infer/closed_ports.h"
#include "infer/counted.h"
#include "infer/evidence.h"
#include "infer/resources.h"
#include "model/canonical.h"
#include "model/compare.h"
#include "model/simulator.h"
#include "search/annealer.h"

/* Work is counted in about a processor cycle's worth. */
static const double work_per_mix = 1.1e7, work_per_second = 2.5e9;
static const double work_with_floods = 1.2e10, work_per_flooded_form = 4e6;

static const double counted_age = 0.5; /* a run that starts from counts needs little heat */
static const double gross_error = 0.3; /* a mix's error counts up to this */

enum { FEW_MIXES = 8000, FEW_FORMS = 100 };

/* The share of the mixes that hold a form which the earlier mapping lacks. */
static double novelty(const Measurements *measurements, const Mapping *earlier)
{
    size_t novel = 0;
    for (size_t i = 0; i < measurements->count; i++) {
        const Mix *mix = &measurements->rows[i].mix;
        size_t t = 0;
        while (t < mix->term_count &&
               mapping_find(earlier, names_get(measurements->forms, mix->terms[t].form)))
            t++;
        novel += t < mix->term_count;
    }
    return (double)novel / (double)measurements->count;
}

/* Without floods the work follows the mixes, and few get more each, since they leave more open.
 * With floods it follows the groups of forms, whose number soon levels off. */
static double usual_work(const Measurements *measurements, bool has_floods)
{
    double mixes = (double)measurements->count, forms = names_count(measurements->forms);
    if (has_floods)
        return work_with_floods * fmin(forms / FEW_FORMS, 1) + work_per_flooded_form * forms;
    return work_per_mix * fmin(fmax(mixes, FEW_MIXES), 4 * mixes);
}

static Annealing plan_annealing(const Measurements *measurements, const SearchSettings *settings,
                                bool has_floods)
{
    double new_share = novelty(measurements, settings->start);
    double usual = usual_work(measurements, has_floods);
    double work = settings->seconds > 0
                      ? settings->seconds * work_per_second * fmin(settings->threads, 8)
                      : settings->effort * usual * (0.1 + 0.9 * new_share);
    /* More work goes half into more runs, half into longer ones. */
    double plenty = work / (has_floods ? 4 * usual : work_per_mix * (double)measurements->count);
    return (Annealing){work, settings->seconds, 2 * lround(fmin(fmax(4 * sqrt(plenty), 2), 32)),
                       .age = 0.7 * (1 - new_share), .start = settings->start};
}

static bool spares_pins(const Renaming *renaming, const Mapping *pins)
{
    for (uint32_t form = 0; pins && form < names_count(pins->forms); form++)
        for (size_t i = 0; i < pins->of[form].uop_count; i++)
            if (ports_renamed(pins->of[form].uops[i].ports, renaming) !=
                pins->of[form].uops[i].ports)
                return false;
    return true;
}

static void name_ports(Mapping *mapping, const SearchSettings *settings)
{
    if (settings->start) {
        Renaming renaming = compare_mappings(settings->start, mapping);
        if (spares_pins(&renaming, settings->pins))
            mapping_rename_ports(mapping, &renaming);
    } else if (!settings->pins) {
        mapping_canonicalize(mapping);
    }
}

/* Gives back their own rows to the pinned forms, and to those of `start` that no mix holds. Returns
 * by form whether the row is final: a pin of µops alone leaves the other limits open. */
static bool *restore_rows(Mapping *mapping, uint32_t measured_forms, const SearchSettings *settings)
{
    bool *final = allocate(names_count(mapping->forms), sizeof *final);
    for (uint32_t form = 0; form < names_count(mapping->forms); form++) {
        const char *name = names_get(mapping->forms, form);
        const Mapping *source =
            mapping_find(settings->pins, name) ? settings->pins : settings->start;
        final[form] =
            form >= measured_forms || (source && source == settings->pins &&
                                       (source->width > 0 || names_count(source->resources) ||
                                        mapping_closes_ports(source) || settings->ports_only));
        if (!final[form])
            continue;
        double slots = form < measured_forms ? mapping->of[form].slots : 1;
        mapping_copy_row(mapping, form, source, mapping_find(source, name));
        if (source->width == 0)
            mapping->of[form].slots = slots;
    }
    return final;
}

/* What every step works from. */
typedef struct {
    const Measurements *measured;
    Measurements *weighed; /* the same mixes, as the annealer takes them */
    Counts counts;
    const SearchSettings *settings;
} Steps;

static SearchResult with_other_limits(const Steps *steps, SearchResult result)
{
    const SearchSettings *settings = steps->settings;
    const Measurements *rows = steps->measured;
    name_ports(result.mapping, settings);
    bool *final = restore_rows(result.mapping, names_count(rows->forms), settings);
    if (!settings->ports_only) {
        resources_from_ports(result.mapping, rows, settings);
        closed_ports_find(result.mapping, rows, &steps->counts, final);
        resources_fit(result.mapping, rows, &steps->counts, final, settings);
    }
    if (!settings->start && !settings->pins)
        mapping_canonicalize(result.mapping);
    free(final);
    return result;
}

static void result_free(SearchResult result)
{
    mapping_free(result.mapping);
    free(result.agreement);
}

static double clipped_error(const Mapping *mapping, const Measurements *measurements)
{
    Simulator *simulator = simulator_new(mapping);
    double sum = 0;
    for (const Measurement *row = measurements->rows;
         row < measurements->rows + measurements->count; row++)
        if (!row->disturbed)
            sum +=
                fmin(fabs(simulator_cycles(simulator, &row->mix) / row->cycles - 1), gross_error);
    simulator_free(simulator);
    return sum;
}

/* `ports` is the most that it may use, or 0. */
static SearchResult anneal_from_counts(const Steps *steps, const Mapping *counted, unsigned ports)
{
    SearchSettings settings = *steps->settings;
    settings.ports = ports;
    Annealing annealing = plan_annealing(steps->weighed, &settings, true);
    annealing.start = counted;
    annealing.age = counted_age;
    annealing.flood_tolerance = fmax(steps->counts.floods.noise, settings.weights.flood_tolerance);
    return with_other_limits(steps, anneal(steps->weighed, &settings, &annealing));
}

/* Floods say nothing of port sets that have no blocker or that the front end hides. Annealing finds
 * those, but it also invents ports that mimic other limits. So it is left out on a core with many
 * such limits, and where it adds ports, it must beat a second try that has none to add. */
static SearchResult count_and_anneal(const Steps *steps)
{
    const SearchSettings *settings = steps->settings;
    const Counts *counts = &steps->counts;
    SearchResult counted = counted_mapping(counts, steps->weighed, settings);
    if (counts_fractional_share(counts) > settings->weights.fractional_forms)
        return with_other_limits(steps, counted);
    evidence_weigh_floods(counts, &settings->weights, steps->weighed);
    SearchResult best = anneal_from_counts(steps, counted.mapping, settings->ports);
    unsigned ports = mapping_port_count(counted.mapping);
    if (mapping_port_count(best.mapping) > ports && names_count(best.mapping->resources) &&
        !(settings->seconds > 0)) {
        SearchResult second = anneal_from_counts(steps, counted.mapping, ports);
        bool is_better = clipped_error(second.mapping, steps->measured) <
                         clipped_error(best.mapping, steps->measured);
        result_free(is_better ? best : second);
        best = is_better ? second : best;
    }
    result_free(counted);
    return best;
}

SearchResult infer_mapping(const Measurements *measurements, const SearchSettings *settings)
{
    Measurements *weighed = evidence_discount_disturbed(measurements, &settings->weights);
    Steps steps = {measurements, weighed, counts_read(weighed, settings->latencies), settings};
    Annealing annealing = plan_annealing(weighed, settings, false);
    SearchResult result = counts_cover_forms(&steps.counts) && !settings->ports_only
                              ? count_and_anneal(&steps)
                              : with_other_limits(&steps, anneal(weighed, settings, &annealing));
    counts_free(&steps.counts);
    measurements_free(weighed);
    return result;
}
