#include "model/floods.h"

#include <math.h>

#include "base/limits.h"
#include "base/memory.h"
#include "base/statistics.h"

static const double shortest_flood = 4;    /* cycles */
static const double rate_tolerance = 0.03; /* of a rate that passes for a whole number */
static const double impossible_count = -1;
static const double ceiling_margin = 0.06, ceiling_deviations = 3;
static const double clear_deviations = 5;
static const double slight_weight = 1e-3;

/* Of the count that a closed port gives: the least that is taken for it, and by how much that must
 * exceed all that the form's time alone could explain. */
static const double closed_share = 0.85, closed_excess = 0.2;

/* In a balanced mix, the blocker's cycles over those of the other form. */
static const double least_balance = 0.85, most_balance = 2.2;

enum {
    FLOODS_PER_IMPOSSIBLE = 25, /* that may be put down to a wrong measurement */
    MOST_FLOODED_COPIES = 2,
    FEWEST_TO_CALIBRATE = 20, /* floods in a series */
    CALIBRATION_ROUNDS = 2,
};

unsigned whole_rate(double cycles, double tolerance)
{
    double rate = round(1 / cycles);
    return rate >= 1 && rate <= 32 && fabs(rate * cycles - 1) <= tolerance ? (unsigned)rate : 0;
}

/* At least twice the form's own time, in steps so coarse that noise seldom changes the size. */
uint32_t flood_size(const Floods *floods, uint32_t flooding, uint32_t form)
{
    double cycles = shortest_flood;
    while (cycles < 2.6 * floods->alone[form])
        cycles *= 2;
    double per_cycle = 1 / floods->alone[flooding];
    per_cycle = per_cycle > 0.8 ? round(per_cycle) : exp2(round(log2(per_cycle) + 0.2));
    return (uint32_t)fmin(fmax(cycles * per_cycle, MOST_FLOODED_COPIES + 1), MAX_MIX_TERMS / 2.0);
}

static bool is_flood(const Floods *floods, Term flooding, Term flooded)
{
    double cycles = flooding.count * floods->alone[flooding.form];
    return flooded.count <= MOST_FLOODED_COPIES && flooding.count > MOST_FLOODED_COPIES &&
           cycles >= 0.7 * shortest_flood &&
           cycles >= 1.5 * flooded.count * floods->alone[flooded.form];
}

bool flood_recognise(const Floods *floods, const Mix *mix, Flood *flood)
{
    if (mix->term_count != 2)
        return false;
    bool second_floods = mix->terms[1].count > mix->terms[0].count;
    *flood = (Flood){mix->terms[second_floods], mix->terms[!second_floods]};
    return is_flood(floods, flood->flooding, flood->flooded);
}

double flood_added(const Floods *floods, uint32_t flooding, uint32_t form)
{
    const FloodSeries *series = &floods->series[flooding];
    return form == flooding ? series->rate : series->added ? series->added[form] : NAN;
}

double flood_count(const Floods *floods, uint32_t flooding, uint32_t form)
{
    return flood_added(floods, flooding, form) / floods->series[flooding].rate;
}

bool flood_clearly_differs(const Floods *floods, uint32_t flooding, uint32_t form, double count)
{
    return fabs(flood_count(floods, flooding, form) - count) >
           clear_deviations * floods->noise * flood_size(floods, flooding, form);
}

/* The most whole µops that the balanced mixes allow, or NaN. */
static double ceiling_of(const Floods *floods, uint32_t flooding, uint32_t form)
{
    const FloodSeries *series = &floods->series[flooding];
    double most = series->ceiling ? series->ceiling[form] / series->rate : NAN;
    double scatter = floods->noise * (most + floods->alone[form] / series->rate);
    return floor(most + ceiling_margin + ceiling_deviations * scatter);
}

double flood_uops(const Floods *floods, uint32_t flooding, uint32_t form)
{
    double count = flood_count(floods, flooding, form);
    double ceiling = ceiling_of(floods, flooding, form);
    return ceiling < count ? ceiling : count;
}

/* With one port of n closed, k copies take as long as k / (n - 1) more would. */
bool flood_is_superadditive(const Floods *floods, uint32_t flooding, uint32_t form)
{
    const FloodSeries *series = &floods->series[flooding];
    double count = flood_count(floods, flooding, form);
    double closed = flood_size(floods, flooding, form) / (series->ports - 1.0);
    return series->ports > 1 && count > closed_share * closed &&
           count - floods->alone[form] / series->rate > closed_excess * closed;
}

/* The rows of one flooding form, controls included. */
typedef struct {
    const Measurement **rows;
    size_t count, capacity;
} Rows;

static Rows *rows_by_flooding_form(const Floods *floods, const Measurements *measurements)
{
    Rows *by_form = allocate(floods->form_count, sizeof *by_form);
    for (size_t i = 0; i < measurements->count; i++) {
        const Measurement *row = &measurements->rows[i];
        Flood flood = {row->mix.terms[0]};
        bool is_control = row->mix.term_count == 1 && flood.flooding.count > shortest_flood;
        if (!is_control && !flood_recognise(floods, &row->mix, &flood))
            continue;
        Rows *rows = &by_form[flood.flooding.form];
        rows->rows = grow(rows->rows, &rows->capacity, rows->count + 1, sizeof(Measurement *));
        rows->rows[rows->count++] = row;
    }
    return by_form;
}

static void read_controls(FloodSeries *series, Rows rows, double *values)
{
    size_t count = 0;
    for (size_t i = 0; i < rows.count; i++)
        if (rows.rows[i]->mix.term_count == 1)
            values[count++] = rows.rows[i]->cycles / rows.rows[i]->mix.terms[0].count;
    series->has_controls = count >= FLOOD_CONTROLS;
    if (series->has_controls)
        series->rate = median(values, count);
}

/* Lists by what factor each flood is slower than its nearest whole count, and returns how many. */
static size_t list_offsets(const Floods *floods, double rate, Rows rows, double *offsets)
{
    size_t count = 0;
    for (size_t i = 0; i < rows.count; i++) {
        Flood flood;
        double copies = rows.rows[i]->cycles / rate;
        if (flood_recognise(floods, &rows.rows[i]->mix, &flood))
            offsets[count++] = copies / fmax(round(copies), flood.flooding.count);
    }
    return count;
}

/* A long series knows its rate better than its controls do: most of its counts are whole. Returns
 * the scatter that remains, or NaN. */
static double calibrate(const Floods *floods, FloodSeries *series, Rows rows, double *values)
{
    size_t count = 0;
    for (int round = 0; round < CALIBRATION_ROUNDS; round++) {
        count = list_offsets(floods, series->rate, rows, values);
        if (count < FEWEST_TO_CALIBRATE)
            return NAN;
        series->rate *= median(values, count);
    }
    double middle = median(values, count);
    for (size_t i = 0; i < count; i++)
        values[i] = fabs(values[i] - middle);
    return 1.48 * median(values, count); /* the standard deviation, were the scatter normal */
}

/* Two copies of the flooded form halve the noise, so such a flood counts four times as much. A
 * flood that is clearly faster than the flooding form alone counts only if there is no other.
 * Returns how many of those there are. */
static size_t read_added(const Floods *floods, FloodSeries *series, Rows rows)
{
    series->added = allocate(floods->form_count, sizeof *series->added);
    float *weights = allocate(floods->form_count, sizeof *weights);
    size_t impossible = 0;
    for (size_t i = 0; i < rows.count; i++) {
        Flood flood;
        if (!flood_recognise(floods, &rows.rows[i]->mix, &flood))
            continue;
        double copies = flood.flooded.count;
        double added = (rows.rows[i]->cycles - flood.flooding.count * series->rate) / copies;
        bool is_impossible = added < impossible_count * series->rate;
        double weight = is_impossible || rows.rows[i]->disturbed ? slight_weight : copies * copies;
        series->added[flood.flooded.form] += (float)(weight * added);
        weights[flood.flooded.form] += (float)weight;
        impossible += is_impossible;
    }
    for (uint32_t form = 0; form < floods->form_count; form++)
        series->added[form] = weights[form] > 0 ? series->added[form] / weights[form] : NAN;
    free(weights);
    return impossible;
}

/* One mix may be measured too fast, so of several the slowest counts. */
static void read_ceiling(Floods *floods, double cycles, Term blocker, Term other)
{
    FloodSeries *series = &floods->series[blocker.form];
    double ratio = blocker.count * series->rate / (other.count * floods->alone[other.form]);
    if (!series->ports || !(ratio > least_balance && ratio < most_balance))
        return;
    if (!series->ceiling) {
        series->ceiling = allocate(floods->form_count, sizeof *series->ceiling);
        for (uint32_t form = 0; form < floods->form_count; form++)
            series->ceiling[form] = NAN;
    }
    double added = (cycles - blocker.count * series->rate) / other.count;
    series->ceiling[other.form] = fmaxf(series->ceiling[other.form], (float)added);
    floods->has_balanced = true;
}

static void read_ceilings(Floods *floods, const Measurements *measurements)
{
    for (size_t i = 0; i < measurements->count; i++) {
        const Measurement *row = &measurements->rows[i];
        Flood flood;
        if (row->mix.term_count != 2 || flood_recognise(floods, &row->mix, &flood))
            continue;
        read_ceiling(floods, row->cycles, row->mix.terms[0], row->mix.terms[1]);
        read_ceiling(floods, row->cycles, row->mix.terms[1], row->mix.terms[0]);
    }
}

/* Some forms run twice as fast alone as in most company, so that other forms seem to close one of
 * their ports. Unlike a blocker, such a form counts two µops or slots somewhere. */
static bool is_fast_only_alone(const Floods *floods, uint32_t form)
{
    bool loses_port = false, counts_two = false;
    for (uint32_t other = 0; other < floods->form_count; other++) {
        loses_port |= flood_is_superadditive(floods, form, other);
        counts_two |= floods->series[other].ports >= floods->series[form].ports &&
                      fabs(flood_count(floods, other, form) - 2) < 0.5;
    }
    return loses_port && counts_two;
}

Floods floods_read(const Measurements *measurements)
{
    Floods floods = {names_count(measurements->forms), measurements_alone(measurements)};
    floods.series = allocate(floods.form_count, sizeof *floods.series);
    Rows *rows = rows_by_flooding_form(&floods, measurements);
    double *values = allocate(measurements->count, sizeof *values);
    double *scatters = allocate(floods.form_count, sizeof *scatters);
    size_t scatter_count = 0;
    for (uint32_t form = 0; form < floods.form_count; form++) {
        FloodSeries *series = &floods.series[form];
        series->rate = floods.alone[form];
        series->floods = rows[form].count;
        read_controls(series, rows[form], values);
        if (series->has_controls) {
            series->ports = whole_rate(series->rate, rate_tolerance);
            scatters[scatter_count] = calibrate(&floods, series, rows[form], values);
            scatter_count += series->ports && !isnan(scatters[scatter_count]);
        }
        /* A form that other forms speed up is no blocker. It may be written differently there. */
        if (rows[form].count &&
            read_added(&floods, series, rows[form]) > 1 + rows[form].count / FLOODS_PER_IMPOSSIBLE)
            series->ports = 0;
        free(rows[form].rows);
    }
    read_ceilings(&floods, measurements);
    floods.noise = scatter_count ? median(scatters, scatter_count) : 0;
    for (uint32_t form = 0; form < floods.form_count; form++)
        if (floods.series[form].ports == 2 && is_fast_only_alone(&floods, form))
            floods.series[form].ports = 0;
    free(scatters);
    free(values);
    free(rows);
    return floods;
}

void floods_free(Floods *floods)
{
    for (uint32_t form = 0; form < floods->form_count; form++) {
        free(floods->series[form].added);
        free(floods->series[form].ceiling);
    }
    free(floods->series);
    free(floods->alone);
}
