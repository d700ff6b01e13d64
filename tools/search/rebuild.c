#include "search/rebuild.h"

#include "base/memory.h"
#include "search/prior.h"
#include "search/redesign.h"

/* Recounts the kinds and returns what the changed recipes add to the prior; false if no room. */
static bool count_changes(Redesign *redesign, double *prior)
{
    const Chain *chain = redesign->chain;
    redesign->kinds = chain->kinds;
    for (uint32_t c = 0; c < chain->class_count; c++) {
        const Class *class = &chain->classes[c];
        if (!redesign->changed[c])
            continue;
        kinds_remove(&redesign->kinds, &class->recipe);
        if (!kinds_add(&redesign->kinds, &redesign->recipes[c]))
            return false;
        *prior += prior_recipe(&redesign->recipes[c], class->members) -
                  prior_recipe(&class->recipe, class->members);
    }
    kinds_drop_unused(&redesign->kinds);
    return true;
}

static bool select_forms(Fit *fit, const Redesign *redesign)
{
    const Chain *chain = fit->chain;
    bool all = redesign->width != chain->width;
    uint32_t count = 0;
    for (uint32_t form = 0; form < chain->problem->form_count; form++) {
        fit->forms[count] = form;
        count += all | redesign->changed[chain->class_of[form]];
    }
    fit->form_count = count;
    fit->work += 500 + 3 * chain->problem->form_count + 20 * chain->class_count;
    return count > 0;
}

static bool fits_better(Fit *fit, const Redesign *redesign, const Lanes *lanes, double prior)
{
    const Chain *chain = fit->chain;
    fit_begin_draw(fit);
    /* Forms without samples would be stripped bare by the prior alone. */
    if (!fit->use_count)
        return false;
    for (uint32_t c = 0; c < chain->class_count; c++)
        lanes_load(lanes, redesign->changed[c] ? &redesign->recipes[c] : &chain->classes[c].recipe,
                   fit->trial_loads + (size_t)c * lanes->quads);
    fit->work += chain->class_count * (30 + 6 * lanes->quads);
    Verdict verdict = verdict_begin(fit, prior);
    for (Batch *batch; (batch = fit_draw(fit));) {
        fit_predict(fit, batch, fit->trial_loads, lanes->quads);
        if (!verdict_add(&verdict, fit, batch))
            return false;
    }
    return verdict_accepts(&verdict);
}

static void adopt(Fit *fit, const Redesign *redesign)
{
    Chain *chain = fit->chain;
    for (uint32_t c = 0; c < chain->class_count; c++)
        if (redesign->changed[c])
            chain->classes[c].recipe = redesign->recipes[c];
    chain->kinds = redesign->kinds;
    chain->width = redesign->width;
    fit_accept(fit);
}

static double tidy(Fit *fit)
{
    Chain *chain = fit->chain;
    chain_tidy(chain);
    lanes_build(&fit->lanes, &chain->kinds, chain->width);
    fit->work += chain->class_count * (100.0 + chain->class_count);
    return prior_structure(chain->problem, &chain->kinds, &fit->lanes, chain->width);
}

void rebuild_machine(Fit *fit, double work)
{
    Chain *chain = fit->chain;
    Redesign redesign = {chain, fit->climate.fine};
    redesign.recipes = reallocate(NULL, chain->class_count, sizeof(Recipe));
    double structure = tidy(fit);
    for (double end = fit->work + work; fit->work < end;) {
        double prior = -structure;
        redesign_draw(&redesign);
        if (!select_forms(fit, &redesign) || !count_changes(&redesign, &prior))
            continue;
        Lanes lanes;
        lanes_build(&lanes, &redesign.kinds, redesign.width);
        fit->work += 1000 + 8 * lanes.count * redesign.kinds.count;
        if (lanes.count == MAX_LANES && fit->lanes.count < MAX_LANES)
            continue;
        prior += prior_structure(chain->problem, &redesign.kinds, &lanes, redesign.width);
        if (fits_better(fit, &redesign, &lanes, prior)) {
            adopt(fit, &redesign);
            structure = tidy(fit);
        }
    }
    for (uint32_t c = 0; c < chain->class_count; c++)
        lanes_load(&fit->lanes, &chain->classes[c].recipe, fit_load(fit, c));
    free(redesign.recipes);
}
