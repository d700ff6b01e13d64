#include "infer/closed_ports.h"

#include <math.h>

#include "base/memory.h"
#include "model/compare.h"
#include "model/simulator.h"

static const double gross_error = 0.3; /* a mix's error counts up to this */
static const double clear_gain = 0.05; /* of summed relative error, for a change to be made */
static const double least_share = 0.3; /* of the error, that a closed port must remove */

enum { PASSES = 2 };

typedef struct {
    Mapping *mapping;
    Simulator *simulator;
    const Measurement **rows; /* the quiet mixes that hold a suspect */
    size_t row_count;
    uint32_t form_count;
    const FormCounts *counted; /* the suspects are those that `closes` */
    const bool *final;
    bool *chosen; /* by form: those that a change is about */
} Closing;

static double error_of(const Closing *closing, bool only_chosen)
{
    double sum = 0;
    for (size_t i = 0; i < closing->row_count; i++) {
        const Measurement *row = closing->rows[i];
        bool counts = !only_chosen;
        for (size_t t = 0; t < row->mix.term_count; t++)
            counts |= closing->chosen[row->mix.terms[t].form];
        if (counts)
            sum += fmin(
                fabs(simulator_bottleneck(closing->simulator, &row->mix).cycles / row->cycles - 1),
                gross_error);
    }
    return sum;
}

static bool can_lose(const Decomposition *row, Ports port)
{
    for (size_t i = 0; i < row->uop_count; i++)
        if ((row->uops[i].ports & port) && row->uops[i].ports != port)
            return true;
    return false;
}

static void toggle_chosen(Closing *closing, Ports port)
{
    for (uint32_t form = 0; form < closing->form_count; form++)
        if (closing->chosen[form])
            closing->mapping->of[form].loses ^= port;
}

/* Toggles the form, or with `alike` all forms with its µops that it is the first of. */
static void try_toggle(Closing *closing, Ports port, uint32_t form, bool alike)
{
    const Decomposition *of = closing->mapping->of;
    for (uint32_t other = 0; other < closing->form_count; other++) {
        closing->chosen[other] = !closing->final[other] && !closing->counted[other].closes &&
                                 (other == form || (alike && of[other].loses == of[form].loses &&
                                                    same_uops(&of[other], &of[form])));
        if (closing->chosen[other] && other < form)
            return;
    }
    double before = error_of(closing, true);
    toggle_chosen(closing, port);
    if (error_of(closing, true) > before - clear_gain)
        toggle_chosen(closing, port);
}

static void find_losers(Closing *closing, Ports port, int passes)
{
    for (int pass = 0; pass < passes; pass++)
        for (uint32_t form = 0; form < closing->form_count; form++)
            if (can_lose(&closing->mapping->of[form], port))
                try_toggle(closing, port, form, pass == 0);
}

/* Lets the suspects close the port, which may be none, and no form lose it yet. */
static void reset(Closing *closing, Ports port)
{
    for (uint32_t form = 0; form < closing->form_count; form++) {
        if (!closing->final[form]) {
            closing->mapping->of[form].closes = closing->counted[form].closes ? port : 0;
            closing->mapping->of[form].loses = 0;
        }
    }
}

static Ports best_port(Closing *closing)
{
    double least = (1 - least_share) * error_of(closing, false);
    Ports best = 0;
    for (unsigned number = 0; number < mapping_port_count(closing->mapping); number++) {
        reset(closing, (Ports)1 << number);
        find_losers(closing, (Ports)1 << number, 1);
        double error = error_of(closing, false);
        if (error < least) {
            least = error;
            best = (Ports)1 << number;
        }
    }
    return best;
}

void closed_ports_find(Mapping *mapping, const Measurements *measurements, const Counts *counts,
                       const bool *final)
{
    uint32_t form_count = names_count(measurements->forms);
    Closing closing = {mapping,
                       simulator_new(mapping),
                       allocate(measurements->count, sizeof(Measurement *)),
                       .form_count = form_count,
                       .counted = counts->of,
                       .final = final,
                       .chosen = allocate(form_count, sizeof(bool))};
    for (size_t i = 0; i < measurements->count; i++) {
        const Measurement *row = &measurements->rows[i];
        bool holds_suspect = false;
        for (size_t t = 0; t < row->mix.term_count; t++)
            holds_suspect |= counts->of[row->mix.terms[t].form].closes;
        if (holds_suspect && !row->disturbed)
            closing.rows[closing.row_count++] = row;
    }
    Ports port = 0;
    for (uint32_t form = 0; form < names_count(mapping->forms); form++)
        port |= mapping->of[form].closes;
    if (!port && closing.row_count)
        port = best_port(&closing);
    reset(&closing, port);
    find_losers(&closing, port, 1 + PASSES);
    free(closing.chosen);
    free(closing.rows);
    simulator_free(closing.simulator);
}
