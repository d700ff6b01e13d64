#include "search/leap.h"

#include <math.h>

#include "base/memory.h"
#include "search/mutate.h"
#include "search/rebuild.h"
#include "search/redesign.h"
#include "search/regroup.h"

enum { MAX_ROUNDS = 10 };

static bool touches(const Recipe *recipe, Ports ports)
{
    for (uint32_t i = 0; i < recipe->size; i++)
        if (recipe->uops[i].ports & ports)
            return true;
    return false;
}

/* Visits the classes on the touched ports, and if `singly` the changed forms one by one. */
static void adapt(Fit *fit, const bool *changed, Ports touched, bool singly)
{
    Chain *chain = fit->chain;
    bool visited[MAX_CLASSES] = {0};
    double started = fit->work;
    for (uint32_t form = 0; form < chain->problem->form_count; form++) {
        uint32_t class = chain->class_of[form];
        if (!changed[form] && !touches(&chain->classes[class].recipe, touched))
            continue;
        if (chain->classes[class].members == 1 || (singly && changed[form]))
            regroup_form(fit, form);
        else if (!visited[class])
            regroup_class(fit, class);
        visited[class] = true;
    }
    rebuild_machine(fit, 0.5 * (fit->work - started), touched ? touched : ~(Ports)0);
}

/* Adapts while the cost falls fast enough to have a chance of getting below the goal. */
static void recover(Fit *fit, Ports touched, double goal, bool singly)
{
    const Chain *chain = fit->chain;
    bool *changed = allocate(chain->problem->form_count, sizeof *changed);
    for (uint32_t i = 0; i < fit->form_count; i++)
        changed[fit->forms[i]] = true;
    double shake = fit->climate.shake;
    fit->climate.shake = 0;
    fit_refresh(fit);
    for (int round = 0; round < MAX_ROUNDS && chain->cost > goal; round++, singly = !singly) {
        double before = chain->cost;
        adapt(fit, changed, touched, singly);
        fit_refresh(fit);
        if (chain->cost - goal > 3 * (before - chain->cost))
            break;
    }
    fit->climate.shake = shake;
    free(changed);
}

/* Moves a family of forms from one kind to another. No form would leave its peers alone, but once
 * both kinds have users, the others can take sides. Lists all that had the kind in fit->forms. */
static bool split_kind(Fit *fit, Ports *touched)
{
    Chain *chain = fit->chain;
    const Problem *problem = chain->problem;
    uint32_t first = random_below(&chain->random, problem->form_count), users = 0;
    const Recipe *own = chain_recipe(chain, first);
    if (!own->size || !problem_may_move(problem, first))
        return false;
    Ports from = own->uops[random_below(&chain->random, own->size)].ports;
    Ports to = redesign_rival(chain, from);
    if (to == from)
        return false;
    bool keep_time = random_below(&chain->random, 2);
    for (uint32_t form = 0; form < problem->form_count; form++)
        if (recipe_count(chain_recipe(chain, form), from))
            fit->forms[users++] = form;
    fit->form_count = users;
    uint32_t *kin = allocate(users, sizeof *kin);
    uint32_t count =
        chain_kin(chain, first, from, 1 + random_below(&chain->random, (users + 1) / 2), kin);
    for (uint32_t i = 0; i < count; i++) {
        Recipe old = *chain_recipe(chain, kin[i]), moved = old;
        recipe_move(&moved, from, to, keep_time);
        chain_lift(chain, &kin[i], 1);
        if (chain_place(chain, &kin[i], 1, &moved) == NO_CLASS)
            chain_place(chain, &kin[i], 1, &old);
    }
    free(kin);
    fit->work += 10 * problem->form_count + 300 * count;
    *touched = from | to;
    return true;
}

void leap(Fit *fit)
{
    Chain *chain = fit->chain, *before = chain_new(chain->problem, chain->random);
    chain_assign(before, chain);
    double slack = 0.05 * fit->climate.temperature * sqrt(chain->problem->sample_count);
    bool splitting = random_unit(&chain->random) < 0.5;
    Ports touched;
    fit->work += 1000;
    if ((splitting ? split_kind : rebuild_by_force)(fit, &touched)) {
        recover(fit, touched, before->cost + slack, splitting);
        if (chain->cost > before->cost + slack) {
            chain_assign(chain, before);
            fit_refresh(fit);
        }
    }
    chain_free(before);
}
