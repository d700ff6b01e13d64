#include "search/evidence.h"

#include <math.h>

#include "base/memory.h"
#include "base/statistics.h"

static const double no_interaction = 1.03; /* a mix's cycles over those of its slowest form */

enum { ENOUGH_QUIET_MIXES = 8 }; /* for a form to do without disturbed ones */

static void add_row(Measurements *to, const Measurement *row, const Mix *mix)
{
    measurements_add(to, mix, row->cycles, row->disturbed);
    to->rows[to->count - 1].weight = row->weight;
    to->rows[to->count - 1].is_upper_bound = row->is_upper_bound;
}

Measurements *evidence_discount_disturbed(const Measurements *measurements, const Weights *weights)
{
    Measurements *copy = measurements_new();
    uint32_t *quiet = allocate(names_count(measurements->forms), sizeof *quiet);
    for (uint32_t form = 0; form < names_count(measurements->forms); form++)
        names_add(copy->forms, names_get(measurements->forms, form));
    for (const Measurement *row = measurements->rows; copy->count < measurements->count; row++) {
        add_row(copy, row, &row->mix);
        for (size_t t = 0; t < row->mix.term_count; t++)
            quiet[row->mix.terms[t].form] += !row->disturbed;
    }
    for (Measurement *row = copy->rows; row < copy->rows + copy->count; row++) {
        if (!row->disturbed)
            continue;
        row->weight = (float)weights->disturbed;
        row->is_upper_bound = true;
        for (size_t t = 0; t < row->mix.term_count; t++)
            row->is_upper_bound &= quiet[row->mix.terms[t].form] >= ENOUGH_QUIET_MIXES;
    }
    free(quiet);
    return copy;
}

static bool floods_most_forms(const Floods *floods, const Blockers *blockers)
{
    uint32_t flooded = 0;
    for (uint32_t form = 0; form < floods->form_count; form++) {
        uint32_t i = 0;
        while (i < blockers->count && isnan(flood_added(floods, blockers->forms[i], form)))
            i++;
        flooded += i < blockers->count;
    }
    return 2 * flooded > floods->form_count;
}

FloodEvidence evidence_find_floods(const Measurements *measurements, const Weights *weights)
{
    FloodEvidence evidence = {floods_read(measurements)};
    const Floods *floods = &evidence.floods;
    evidence.blockers = blockers_find(floods);
    evidence.leader_of = blockers_group(floods, &evidence.blockers);
    evidence.closes = allocate(floods->form_count, sizeof *evidence.closes);
    for (uint32_t form = 0; form < floods->form_count; form++)
        for (uint32_t i = 0; i < evidence.blockers.count; i++)
            evidence.closes[form] |=
                flood_is_superadditive(floods, evidence.blockers.forms[i], form);
    if (floods_most_forms(floods, &evidence.blockers))
        evidence.tolerance = fmax(floods->noise, weights->flood_tolerance);
    return evidence;
}

void evidence_free(FloodEvidence *evidence)
{
    floods_free(&evidence->floods);
    free(evidence->leader_of);
    free(evidence->closes);
}

typedef enum { NO_BLOCKER, KEEPS_PORTS, LOSES_PORT } BlockerRole;

static BlockerRole *find_roles(const FloodEvidence *evidence)
{
    const Floods *floods = &evidence->floods;
    BlockerRole *roles = allocate(floods->form_count, sizeof *roles);
    for (uint32_t i = 0; i < evidence->blockers.count; i++) {
        uint32_t blocker = evidence->blockers.forms[i];
        roles[blocker] = KEEPS_PORTS;
        for (uint32_t form = 0; form < floods->form_count; form++)
            if (flood_is_superadditive(floods, blocker, form))
                roles[blocker] = LOSES_PORT;
    }
    return roles;
}

static bool may_lose_port(const FloodEvidence *evidence, const BlockerRole *roles, const Mix *mix)
{
    bool closed = false, exposed = false;
    for (const Term *term = mix->terms; term < mix->terms + mix->term_count; term++) {
        closed |= evidence->closes[term->form];
        exposed |= !evidence->closes[term->form] && roles[term->form] != KEEPS_PORTS;
    }
    return closed && exposed;
}

static bool repeats_time_alone(const Floods *floods, const Measurement *row)
{
    double slowest = 0;
    for (const Term *term = row->mix.terms; term < row->mix.terms + row->mix.term_count; term++)
        slowest = fmax(slowest, term->count * floods->alone[term->form]);
    return mix_length(&row->mix) > 1 && row->cycles <= slowest * no_interaction;
}

/* The cycles that the clock shows for one true cycle, by the blockers' whole rates. */
static double clock_scale(const FloodEvidence *evidence)
{
    double scales[MAX_BLOCKERS];
    for (uint32_t i = 0; i < evidence->blockers.count; i++) {
        const FloodSeries *series = &evidence->floods.series[evidence->blockers.forms[i]];
        scales[i] = series->rate * series->ports;
    }
    return median(scales, evidence->blockers.count);
}

void evidence_weigh(const FloodEvidence *evidence, const Weights *weights, Measurements *rows)
{
    const Floods *floods = &evidence->floods;
    BlockerRole *roles = find_roles(evidence);
    double scale = clock_scale(evidence);
    for (Measurement *row = rows->rows; row < rows->rows + rows->count; row++) {
        Flood flood;
        if (flood_recognise(floods, &row->mix, &flood) &&
            roles[flood.flooding.form] != NO_BLOCKER) {
            const FloodSeries *series = &floods->series[flood.flooding.form];
            row->cycles /= series->rate * series->ports;
            row->weight *= (float)weights->flood;
        } else {
            row->is_upper_bound |= repeats_time_alone(floods, row);
            row->cycles /= scale;
        }
        row->is_upper_bound |= may_lose_port(evidence, roles, &row->mix);
    }
    free(roles);
}

/* Puts the mix in terms of leaders, and returns the size of its smallest group. */
static uint32_t by_leaders(const FloodEvidence *evidence, const uint32_t *sizes, const Mix *mix,
                           const Names *from, Names *to, Mix *result)
{
    uint32_t smallest = UINT32_MAX;
    mix_clear(result);
    for (const Term *term = mix->terms; term < mix->terms + mix->term_count; term++) {
        uint32_t leader = evidence->leader_of[term->form];
        mix_add(result, names_add(to, names_get(from, leader)), term->count);
        smallest = sizes[leader] < smallest ? sizes[leader] : smallest;
    }
    return smallest;
}

Measurements *evidence_of_leaders(const FloodEvidence *evidence, const Measurements *rows,
                                  bool blockers_only)
{
    uint32_t form_count = evidence->floods.form_count;
    uint32_t *sizes = allocate(form_count, sizeof *sizes);
    bool *has_blocker = allocate(form_count, sizeof *has_blocker);
    for (uint32_t form = 0; form < form_count; form++)
        sizes[evidence->leader_of[form]]++;
    for (uint32_t i = 0; i < evidence->blockers.count; i++)
        has_blocker[evidence->leader_of[evidence->blockers.forms[i]]] = true;

    Measurements *leaders = measurements_new();
    Mix mix = {0};
    for (const Measurement *row = rows->rows; row < rows->rows + rows->count; row++) {
        size_t others = 0;
        for (size_t t = 0; t < row->mix.term_count; t++)
            others += !has_blocker[evidence->leader_of[row->mix.terms[t].form]];
        if (others && (blockers_only || row->mix.term_count > 2))
            continue;
        uint32_t size = by_leaders(evidence, sizes, &row->mix, rows->forms, leaders->forms, &mix);
        add_row(leaders, row, &mix);
        /* A median of many is surer, and a common form matters more; but only a little. */
        leaders->rows[leaders->count - 1].weight *= sqrtf(sqrtf((float)size));
    }
    measurements_merge_repeats(leaders);
    mix_free(&mix);
    free(has_blocker);
    free(sizes);
    return leaders;
}
