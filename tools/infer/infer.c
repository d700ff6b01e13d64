#include "infer/infer.h"

#include <math.h>

#include "base/memory.h"
#include "infer/closed_ports.h"
#include "infer/counted.h"
#include "infer/evidence.h"
#include "infer/resources.h"
#include "model/canonical.h"
#include "model/compare.h"
#include "search/annealer.h"

/* Work is counted in about a processor cycle's worth. */
static const double work_per_mix = 1.1e7, work_per_second = 2.5e9;
static const double work_with_floods = 1.2e10, work_per_flooded_form = 4e6;

static const double counted_age = 0.5; /* a run that starts from counts needs little heat */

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

static void find_other_limits(Mapping *mapping, const Measurements *rows, const Counts *counts,
                              const SearchSettings *settings)
{
    bool *final = restore_rows(mapping, names_count(rows->forms), settings);
    if (!settings->ports_only) {
        resources_from_ports(mapping, settings);
        closed_ports_find(mapping, rows, counts, final);
        resources_fit(mapping, rows, counts, final, settings);
    }
    if (!settings->start && !settings->pins)
        mapping_canonicalize(mapping);
    free(final);
}

/* Floods say nothing of port sets that have no blocker or that the front end hides. Annealing finds
 * those, but on a core with many other limits it would also invent ports to mimic these. */
static SearchResult count_and_anneal(Measurements *rows, const Counts *counts,
                                     const SearchSettings *settings)
{
    SearchResult counted = counted_mapping(counts, rows, settings);
    if (counts_fractional_share(counts) > settings->weights.fractional_forms)
        return counted;
    evidence_weigh_floods(counts, &settings->weights, rows);
    Annealing annealing = plan_annealing(rows, settings, true);
    annealing.start = counted.mapping;
    annealing.age = counted_age;
    annealing.flood_tolerance = fmax(counts->floods.noise, settings->weights.flood_tolerance);
    SearchResult annealed = anneal(rows, settings, &annealing);
    mapping_free(counted.mapping);
    free(counted.agreement);
    return annealed;
}

SearchResult infer_mapping(const Measurements *measurements, const SearchSettings *settings)
{
    Measurements *rows = evidence_discount_disturbed(measurements, &settings->weights);
    Counts counts = counts_read(rows, settings->latencies);
    Annealing annealing = plan_annealing(rows, settings, false);
    SearchResult result = counts_cover_forms(&counts) && !settings->ports_only
                              ? count_and_anneal(rows, &counts, settings)
                              : anneal(rows, settings, &annealing);
    name_ports(result.mapping, settings);
    find_other_limits(result.mapping, measurements, &counts, settings);
    counts_free(&counts);
    measurements_free(rows);
    return result;
}
