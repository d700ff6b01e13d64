#include "search/anneal.h"

#include <math.h>

#include "search/leap.h"
#include "search/rebuild.h"
#include "search/regroup.h"

static void visit_next_form(Fit *fit)
{
    Chain *chain = fit->chain;
    chain->next_form = (chain->next_form + 1) % chain->problem->form_count;
    regroup_form(fit, chain->next_form);
}

static void visit_kin(Fit *fit)
{
    regroup_kin(fit, random_below(&fit->chain->random, fit->chain->problem->form_count));
}

static void visit_class(Fit *fit)
{
    regroup_class(fit, random_below(&fit->chain->random, fit->chain->class_count));
}

static void repeat(void (*visit)(Fit *), Fit *fit, double work)
{
    for (double end = fit->work + work; fit->work < end; fit->work += 100)
        visit(fit);
}

/* The kinds of move take turns, in rounds that visit each form about once. */
static void walk(Fit *fit, double work)
{
    double end = fit->work + work, rounds = ceil(work / (3e4 * fit->chain->problem->form_count));
    while (fit->work < end) {
        double round = fmin(work / rounds, end - fit->work + 1000);
        repeat(visit_next_form, fit, 0.45 * round);
        repeat(visit_kin, fit, 0.15 * round);
        repeat(visit_class, fit, 0.1 * round);
        rebuild_machine(fit, 0.3 * round, ~(Ports)0);
    }
}

void anneal(Fit *fit, Chain *chain, double work)
{
    fit->chain = chain;
    fit->work = 0;
    fit_refresh(fit);
    /* A leap cannot be cut short, so the work for it is saved up over several steps if need be. */
    chain->leap_credit += work * fit->climate.leaping;
    while (chain->leap_credit > 300.0 * chain->problem->sample_count) {
        double before = fit->work;
        leap(fit);
        chain->leap_credit -= fit->work - before;
    }
    walk(fit, work * (1 - fit->climate.leaping));
    fit_refresh(fit);
}
