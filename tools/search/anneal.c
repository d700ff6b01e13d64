#include "search/anneal.h"

#include <math.h>

#include "search/leap.h"
#include "search/rebuild.h"
#include "search/regroup.h"
#include "search/tune.h"

static void visit_forms(Fit *fit, double work)
{
    Chain *chain = fit->chain;
    for (double end = fit->work + work; fit->work < end; fit->work += 100) {
        chain->next_form = (chain->next_form + 1) % chain->problem->form_count;
        regroup_form(fit, chain->next_form, TUNE(ATTEMPTS, 24));
    }
}

static void visit_kin(Fit *fit, double work)
{
    Chain *chain = fit->chain;
    for (double end = fit->work + work; fit->work < end; fit->work += 100)
        regroup_kin(fit, random_below(&chain->random, chain->problem->form_count),
                    TUNE(CATTEMPTS, 24));
}

static void visit_classes(Fit *fit, double work)
{
    Chain *chain = fit->chain;
    for (double end = fit->work + work; fit->work < end; fit->work += 100)
        regroup_class(fit, random_below(&chain->random, chain->class_count), TUNE(CATTEMPTS, 24));
}

static void walk(Fit *fit, double work)
{
    double end = fit->work + work;
    double rounds = ceil(work / (TUNE(ROUND, 3e4) * fit->chain->problem->form_count));
    while (fit->work < end) {
        double round = fmin(work / rounds, end - fit->work + 1000);
        visit_forms(fit, round * (1 - TUNE(KSHARE, 0.15) - TUNE(CSHARE, 0.1) - TUNE(MSHARE, 0.3)));
        visit_kin(fit, round * TUNE(KSHARE, 0.15));
        visit_classes(fit, round * TUNE(CSHARE, 0.1));
        rebuild_machine(fit, round * TUNE(MSHARE, 0.3), ~(Ports)0);
    }
}

void anneal(Fit *fit, Chain *chain, double work)
{
    fit->chain = chain;
    fit->work = 0;
    fit_refresh(fit);
    /* A leap cannot be cut short, so what it overspends is saved in later steps. */
    chain->leap_credit += work * fit->climate.leaping;
    while (chain->leap_credit > 0) {
        double before = fit->work;
        leap(fit);
        chain->leap_credit -= fit->work - before;
    }
    walk(fit, work * (1 - fit->climate.leaping));
    fit_refresh(fit);
}
