#include "infer/evidence.h"

#include <math.h>

#include "base/memory.h"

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

static bool repeats_time_alone(const Floods *floods, const Measurement *row)
{
    double slowest = 0;
    for (const Term *term = row->mix.terms; term < row->mix.terms + row->mix.term_count; term++)
        slowest = fmax(slowest, term->count * floods->alone[term->form]);
    return mix_length(&row->mix) > 1 && row->cycles <= slowest * no_interaction;
}

void evidence_weigh_floods(const Counts *counts, const Weights *weights, Measurements *rows)
{
    const Floods *floods = &counts->floods;
    for (Measurement *row = rows->rows; row < rows->rows + rows->count; row++) {
        Flood flood;
        if (flood_recognise(floods, &row->mix, &flood) && floods->series[flood.flooding.form].ports)
            row->weight *= (float)weights->flood;
        else
            row->is_upper_bound |= repeats_time_alone(floods, row);
        row->is_upper_bound |= mix_may_lose_port(floods, &counts->all_blockers, &row->mix);
    }
}
