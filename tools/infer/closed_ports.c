#include "infer/closed_ports.h"

#include <math.h>

#include "base/memory.h"
#include "model/compare.h"
#include "model/simulator.h"

static const double gross_error = 0.3; /* a mix's error counts up to this */
static const double overshoot = 2;     /* the weight of an excess, which no other limit explains */
static const double clear_gain = 0.05; /* of summed relative error, for a change to be made */
static const double least_share = 0.3; /* of the error, that a closed port must remove */

enum { PASSES = 2, MOST_MIXES = 400 /* on which a change is judged */ };

typedef struct {
    const Measurement **rows;
    size_t count, capacity;
} Mixes;

typedef struct {
    Mapping *mapping;
    Simulator *simulator;
    uint32_t form_count;
    const FormCounts *counted; /* the suspects are those that `closes` */
    const bool *final;
    Decomposition *found; /* by form: the row as it was before any port was closed */
    Decomposition kinds;  /* the port sets of those rows */
    Mixes all, *of;       /* the quiet mixes that hold a suspect, and those of each form */

    /* The forms that the next change is about. They have equal rows. */
    uint32_t *chosen, chosen_count;
    Mixes judged;
} Closing;

static void mixes_add(Mixes *mixes, const Measurement *row)
{
    mixes->rows = grow(mixes->rows, &mixes->capacity, mixes->count + 1, sizeof(Measurement *));
    mixes->rows[mixes->count++] = row;
}

static double error_of(const Closing *closing, Mixes mixes)
{
    double sum = 0;
    for (size_t i = 0; i < mixes.count; i++) {
        double cycles = simulator_bottleneck(closing->simulator, &mixes.rows[i]->mix).cycles;
        double error = cycles / mixes.rows[i]->cycles - 1;
        sum += error > 0 ? overshoot * fmin(error, gross_error) : fmin(-error, gross_error);
    }
    return sum;
}

/* Chooses the form, or with `alike` all forms with its row. False if it is not the first of them.
 */
static bool choose(Closing *closing, uint32_t form, bool alike)
{
    const Decomposition *of = closing->mapping->of;
    closing->chosen_count = 0;
    closing->judged.count = 0;
    for (uint32_t other = alike ? 0 : form; other < (alike ? closing->form_count : form + 1);
         other++) {
        if (closing->final[other] || of[other].closes != of[form].closes ||
            of[other].loses != of[form].loses || !same_uops(&of[other], &of[form]) ||
            !same_uops(&closing->found[other], &closing->found[form]))
            continue;
        if (other < form)
            return false;
        closing->chosen[closing->chosen_count++] = other;
        for (size_t i = 0; i < closing->of[other].count && closing->judged.count < MOST_MIXES; i++)
            mixes_add(&closing->judged, closing->of[other].rows[i]);
    }
    return closing->chosen_count > 0;
}

/* Gives the chosen forms the µops and the lost ports of `row`, and returns their error. */
static double give_row(Closing *closing, const Decomposition *row)
{
    for (uint32_t i = 0; i < closing->chosen_count; i++) {
        Decomposition *to = &closing->mapping->of[closing->chosen[i]];
        to->uop_count = 0;
        for (size_t u = 0; u < row->uop_count; u++)
            decomposition_add(to, row->uops[u].ports, row->uops[u].count);
        to->loses = row->loses;
    }
    return error_of(closing, closing->judged);
}

/* Makes `to` the row with the µops on one port set moved to another, and none on the closed port.
 * Without the first set it gains one µop, and without the second it loses them. */
static void move_uops(Decomposition *to, const Decomposition *row, Ports from, Ports onto)
{
    Ports open = onto & ~row->closes;
    to->uop_count = 0;
    for (size_t u = 0; u < row->uop_count; u++)
        if (row->uops[u].ports != from || open)
            decomposition_add(to, row->uops[u].ports == from ? open : row->uops[u].ports,
                              row->uops[u].count);
    if (!from && open)
        decomposition_add(to, open, 1);
}

/* The best row so far for the chosen forms. */
typedef struct {
    Decomposition now, tried, best;
    double error; /* that another must beat */
} Choice;

static void offer(Closing *closing, Choice *choice, double bonus)
{
    double error = give_row(closing, &choice->tried) - bonus;
    if (error < choice->error) {
        choice->error = error;
        decomposition_assign(&choice->best, &choice->tried);
    }
}

/* A form that closes the port is hard to flood, so any of its µops may be wrong. */
static void offer_to_closer(Closing *closing, Choice *choice)
{
    const Decomposition *now = &choice->now, *kinds = &closing->kinds;
    for (size_t u = 0; u <= now->uop_count; u++) {
        for (size_t k = 0; k <= kinds->uop_count; k++) {
            move_uops(&choice->tried, now, u < now->uop_count ? now->uops[u].ports : 0,
                      k < kinds->uop_count ? kinds->uops[k].ports : 0);
            offer(closing, choice, 0);
        }
    }
}

static bool is_kind(const Closing *closing, Ports ports)
{
    for (size_t k = 0; k < closing->kinds.uop_count; k++)
        if (closing->kinds.uops[k].ports == ports)
            return true;
    return false;
}

/* Any other form may lose the port. Beside a blocker that closes it, a µop that loses the port and
 * one that never had it look the same. Unless other mixes tell them apart, it had the port. */
static void offer_to_other(Closing *closing, Choice *choice, Ports port)
{
    const Decomposition *now = &choice->now;
    decomposition_assign(&choice->tried, now);
    choice->tried.loses ^= port;
    offer(closing, choice, 0);
    for (size_t u = 0; u < now->uop_count; u++) {
        Ports other = now->uops[u].ports ^ port;
        if (!other || !is_kind(closing, other | port))
            continue;
        move_uops(&choice->tried, now, now->uops[u].ports, other);
        choice->tried.loses = port;
        offer(closing, choice, other & port ? 1.5 * clear_gain : 0);
    }
}

static void improve_chosen(Closing *closing, Ports port)
{
    Choice choice = {0};
    decomposition_assign(&choice.now, &closing->mapping->of[closing->chosen[0]]);
    decomposition_assign(&choice.best, &choice.now);
    choice.error = give_row(closing, &choice.now) - clear_gain;
    if (choice.now.closes)
        offer_to_closer(closing, &choice);
    else
        offer_to_other(closing, &choice, port);
    give_row(closing, &choice.best);
    free(choice.now.uops);
    free(choice.tried.uops);
    free(choice.best.uops);
}

/* Whether some µop has the port and another, or could have it. */
static bool can_lose(const Closing *closing, const Decomposition *row, Ports port)
{
    for (size_t i = 0; i < row->uop_count; i++)
        if (row->uops[i].ports != port && is_kind(closing, row->uops[i].ports | port))
            return true;
    return false;
}

static void improve_closers(Closing *closing, Ports port, bool alike)
{
    for (uint32_t form = 0; form < closing->form_count; form++)
        if (closing->mapping->of[form].closes && choose(closing, form, alike))
            improve_chosen(closing, port);
}

static void improve_losers(Closing *closing, Ports port, bool alike)
{
    const Decomposition *of = closing->mapping->of;
    for (uint32_t form = 0; form < closing->form_count; form++)
        if (!of[form].closes && can_lose(closing, &of[form], port) && choose(closing, form, alike))
            improve_chosen(closing, port);
}

/* Starts again from the rows that were found. The suspects close the port, which may be none. As on
 * Intel's cores they do not use it themselves. */
static void close_port(Closing *closing, Ports port)
{
    for (uint32_t form = 0; form < closing->form_count; form++) {
        Decomposition *row = &closing->mapping->of[form], *found = &closing->found[form];
        if (closing->final[form])
            continue;
        row->closes = row->loses = closing->counted[form].closes ? port : 0;
        row->uop_count = 0;
        for (size_t u = 0; u < found->uop_count; u++)
            decomposition_add(row, open_ports(row, found->uops[u], port), found->uops[u].count);
        row->loses = 0;
    }
    for (int pass = 0; port && pass < PASSES; pass++) {
        improve_closers(closing, port, true);
        improve_losers(closing, port, true);
        improve_losers(closing, port, false);
    }
}

static Ports best_port(Closing *closing)
{
    double least = (1 - least_share) * error_of(closing, closing->all);
    Ports best = 0;
    for (unsigned number = 0, count = mapping_port_count(closing->mapping); number < count;
         number++) {
        close_port(closing, (Ports)1 << number);
        double error = error_of(closing, closing->all);
        if (error < least) {
            least = error;
            best = (Ports)1 << number;
        }
    }
    return best;
}

static void list_mixes(Closing *closing, const Measurements *measurements)
{
    for (size_t i = 0; i < measurements->count; i++) {
        const Measurement *row = &measurements->rows[i];
        bool holds_suspect = false;
        for (size_t t = 0; t < row->mix.term_count; t++)
            holds_suspect |= closing->counted[row->mix.terms[t].form].closes;
        if (row->disturbed)
            continue;
        if (holds_suspect)
            mixes_add(&closing->all, row);
        for (size_t t = 0; t < row->mix.term_count; t++)
            mixes_add(&closing->of[row->mix.terms[t].form], row);
    }
}

void closed_ports_find(Mapping *mapping, const Measurements *measurements, const Counts *counts,
                       const bool *final)
{
    uint32_t form_count = names_count(measurements->forms);
    Closing closing = {mapping,
                       simulator_new(mapping),
                       form_count,
                       counts->of,
                       final,
                       .found = allocate(form_count, sizeof(Decomposition)),
                       .of = allocate(form_count, sizeof(Mixes)),
                       .chosen = allocate(form_count, sizeof(uint32_t))};
    list_mixes(&closing, measurements);
    Ports port = 0;
    for (uint32_t form = 0; form < names_count(mapping->forms); form++) {
        const Decomposition *row = &mapping->of[form];
        port |= row->closes;
        for (size_t u = 0; u < row->uop_count; u++)
            decomposition_add(&closing.kinds, row->uops[u].ports, 1);
        if (form < form_count)
            decomposition_assign(&closing.found[form], row);
    }
    if (!port && closing.all.count)
        port = best_port(&closing);
    close_port(&closing, port);
    for (int pass = 0; port && pass < PASSES; pass++) {
        improve_closers(&closing, port, false);
        improve_losers(&closing, port, false);
    }

    for (uint32_t form = 0; form < form_count; form++) {
        free(closing.found[form].uops);
        free(closing.of[form].rows);
    }
    free(closing.found);
    free(closing.of);
    free(closing.kinds.uops);
    free(closing.all.rows);
    free(closing.judged.rows);
    free(closing.chosen);
    simulator_free(closing.simulator);
}
