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
        *prior += prior_recipe(chain, &redesign->recipes[c], class->members) -
                  prior_recipe(chain, &class->recipe, class->members);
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

/* Fills in the trial loads, and returns what the times alone add to the prior. */
static double load_trial(Fit *fit, const Redesign *redesign)
{
    const Chain *chain = fit->chain;
    for (uint32_t c = 0; c < chain->class_count; c++)
        fit_load_class(fit, fit->trial_loads, c,
                       redesign->changed[c] ? &redesign->recipes[c] : &chain->classes[c].recipe);
    double prior = 0;
    for (const uint32_t *form = fit->forms; form < fit->forms + fit->form_count; form++) {
        uint32_t c = chain->class_of[*form];
        if (fit->trial_loads->alone[c] != fit->loads->alone[c])
            prior += prior_alone(chain->problem, *form, fit->trial_loads->alone[c]) -
                     prior_alone(chain->problem, *form, fit->loads->alone[c]);
    }
    fit->work += 4 * fit->form_count;
    return prior;
}

static bool fits_better(Fit *fit, double prior)
{
    fit_begin_draw(fit);
    /* Forms without samples would be stripped bare by the prior alone. */
    if (!fit->use_count)
        return false;
    Scene scene = fit_scene(fit, fit->trial_loads);
    Verdict verdict = verdict_begin(fit, prior);
    for (Batch *batch; (batch = fit_draw(fit));) {
        fit->work += 250 + 4 * scene.stride;
        if (!verdict_add(&verdict, fit, batch, fit->scanner->predict(&scene, batch, NULL)))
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
}

/* Whether the change stays within the limits. If so, the trial lanes are its. */
static bool prepare(Fit *fit, Redesign *redesign, double *prior)
{
    Lanes *lanes = &fit->trial_loads->lanes;
    if (!select_forms(fit, redesign) || !count_changes(redesign, prior))
        return false;
    lanes_build(lanes, &redesign->kinds, redesign->width);
    fit->work += 1000 + 8 * lanes->count * redesign->kinds.count;
    return lanes->count < MAX_LANES || fit->loads->lanes.count == MAX_LANES;
}

static double reload(Fit *fit)
{
    const Chain *chain = fit->chain;
    fit_reload(fit);
    return prior_structure(chain->problem, &chain->kinds, &fit->loads->lanes, chain->width);
}

void rebuild_machine(Fit *fit, double work, Ports focus)
{
    Chain *chain = fit->chain;
    Redesign redesign = {chain, fit->climate.fine, focus};
    redesign.recipes = reallocate(NULL, chain->class_count, sizeof(Recipe));
    double structure = reload(fit);
    for (double end = fit->work + work; fit->work < end;) {
        double prior = -structure;
        redesign_draw(&redesign);
        if (!prepare(fit, &redesign, &prior))
            continue;
        prior +=
            load_trial(fit, &redesign) + prior_structure(chain->problem, &redesign.kinds,
                                                         &fit->trial_loads->lanes, redesign.width);
        if (fits_better(fit, prior)) {
            adopt(fit, &redesign);
            fit_accept(fit);
            structure = reload(fit);
        }
    }
    free(redesign.recipes);
}

bool rebuild_by_force(Fit *fit, Ports *touched)
{
    Chain *chain = fit->chain;
    Redesign redesign = {chain, fit->climate.fine, ~(Ports)0};
    redesign.recipes = reallocate(NULL, chain->class_count, sizeof(Recipe));
    double prior = 0;
    redesign_draw_bold(&redesign);
    bool possible = prepare(fit, &redesign, &prior);
    *touched = 0;
    for (uint32_t c = 0; possible && c < chain->class_count; c++)
        if (redesign.changed[c])
            *touched |= recipe_difference(&chain->classes[c].recipe, &redesign.recipes[c]);
    if (possible)
        adopt(fit, &redesign);
    free(redesign.recipes);
    return possible;
}
