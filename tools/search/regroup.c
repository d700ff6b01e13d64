/* The moving forms are lifted out of their samples once. What is left of each sample is stored
 * lane by lane, so trying a recipe costs one addition and one maximum per lane and batch. */
#include "search/regroup.h"

#include <string.h>

#include "base/memory.h"
#include "search/mutate.h"
#include "search/prior.h"

enum { ATTEMPTS = 24 };

typedef struct {
    Fit *fit;
    Scene scene;
    Recipe recipe;
    double prior;
    float least, most; /* the cycles alone that are worth a try */
    float *bonds;      /* by class, the strength of the forms' bonds to it */
} Visit;

static float *remainders(const Visit *visit, uint32_t batch)
{
    return visit->fit->remainders + (size_t)batch * visit->scene.stride * BATCH;
}

static bool draw_remainders(Visit *visit)
{
    Fit *fit = visit->fit;
    Batch *batch = fit_draw(fit);
    if (!batch)
        return false;
    size_t each = (size_t)visit->scene.stride * BATCH, needed = fit->batch_count * each;
    if (needed > fit->remainder_capacity) {
        float *more = allocate_aligned(fit->remainder_capacity = 2 * needed, sizeof(float));
        if (fit->remainders)
            memcpy(more, fit->remainders, (needed - each) * sizeof(float));
        free(fit->remainders);
        fit->remainders = more;
    }
    fit->scanner->lift(&visit->scene, batch, remainders(visit, fit->batch_count - 1));
    fit->work += 200 + 8 * visit->scene.stride;
    return true;
}

static bool fits_better(Visit *visit, const float *load, Verdict verdict)
{
    Fit *fit = visit->fit;
    for (uint32_t b = 0; b < fit->batch_count || draw_remainders(visit); b++) {
        Batch *batch = &fit->batches[b];
        Change change = fit->scanner->retry(&visit->scene, batch, remainders(visit, b), load);
        fit->work += 30 + visit->scene.stride;
        if (!verdict_add(&verdict, fit, batch, change))
            return false;
    }
    return verdict_accepts(&verdict);
}

static double placing_cost(const Visit *visit, const Recipe *recipe, uint32_t class, float alone)
{
    Fit *fit = visit->fit;
    double cost = prior_placing(fit->chain, recipe, class, fit->form_count);
    for (uint32_t i = 0; i < fit->form_count; i++)
        cost += prior_alone(fit->chain->problem, fit->forms[i], alone);
    fit->work += 120 + 3 * fit->form_count;
    return cost - (class == NO_CLASS ? 0 : visit->bonds[class]);
}

/* `class` is the recipe's if the caller knows it, else NO_CLASS. */
static void try_recipe(Visit *visit, const Recipe *recipe, uint32_t class)
{
    Fit *fit = visit->fit;
    _Alignas(64) float new_load[MAX_LANES];
    const float *load = class == NO_CLASS ? new_load : loads_of(fit->loads, class);
    float alone = class == NO_CLASS ? fit->scanner->load(&fit->loads->lanes, recipe, new_load)
                                    : fit->loads->alone[class];
    fit->work += class == NO_CLASS ? 300 : 80;
    if (alone < visit->least || alone > visit->most || recipe_equal(recipe, &visit->recipe))
        return;
    if (class == NO_CLASS) {
        class = chain_find(fit->chain, recipe);
        fit->work += 60 + fit->chain->class_count;
    }
    double prior = placing_cost(visit, recipe, class, alone);
    if (fits_better(visit, load, verdict_begin(fit, prior - visit->prior))) {
        fit_accept(fit);
        visit->recipe = *recipe;
        visit->prior = prior;
    }
}

/* The class of a kindred form, of any form, or any class. NO_CLASS if the draw finds none. */
static uint32_t other_class(Chain *chain, uint32_t form)
{
    const Kinship *kinship = &chain->problem->kinship;
    Random *random = &chain->random;
    uint32_t bonds = kinship->first[form + 1] - kinship->first[form], way = random_below(random, 5);
    if (way == 0 && bonds)
        form = kinship->bonds[kinship->first[form] + random_below(random, bonds)].form;
    else if (way <= 1)
        form = random_below(random, chain->problem->form_count);
    if (way <= 1)
        return chain->class_of[form];
    uint32_t class = random_below(random, chain->class_count);
    return chain->classes[class].members ? class : NO_CLASS;
}

static void attempt(Visit *visit)
{
    Fit *fit = visit->fit;
    Chain *chain = fit->chain;
    uint32_t form = fit->forms[random_below(&chain->random, fit->form_count)];
    Mutation mutation = {chain, chain->problem->alone[form], fit->climate.fine};
    Recipe recipe = visit->recipe;
    if (chain->problem->pins[form] == PINNED_UOPS) {
        mutate_slots(&mutation, &recipe);
        try_recipe(visit, &recipe, NO_CLASS);
        return;
    }
    /* In percent: 8 another class's recipe with changes, 60 as it is, else the own with changes. */
    uint32_t way = random_below(&chain->random, 100);
    uint32_t class = way < 68 ? other_class(chain, form) : NO_CLASS;
    if (class != NO_CLASS)
        recipe = chain->classes[class].recipe;
    if (class == NO_CLASS || way < 8) {
        mutate_recipe(&mutation, &recipe);
        class = NO_CLASS;
    }
    try_recipe(visit, &recipe, class);
}

static void sum_bonds(Visit *visit)
{
    Fit *fit = visit->fit;
    const Kinship *kinship = &fit->chain->problem->kinship;
    memset(visit->bonds, 0, fit->chain->class_count * sizeof *visit->bonds);
    visit->bonds[NO_CLASS] = 0;
    for (const uint32_t *form = fit->forms; form < fit->forms + fit->form_count; form++)
        for (uint32_t b = kinship->first[*form]; b < kinship->first[*form + 1]; b++)
            visit->bonds[fit->chain->class_of[kinship->bonds[b].form]] += kinship->bonds[b].nats;
    fit->work += 500 + 80 * fit->form_count + 5 * fit->chain->class_count;
}

static void visit_forms(Fit *fit, unsigned attempts)
{
    Chain *chain = fit->chain;
    uint32_t some = fit->forms[random_below(&chain->random, fit->form_count)];
    uint32_t old_class = chain->class_of[some];
    float bonds[MAX_CLASSES + 1], alone = chain->problem->alone[some];
    /* The time alone rules out most recipes at once, but it too can be wrong. */
    bool open_minded = random_below(&chain->random, 8) == 0;
    Visit visit = {fit,
                   fit_scene(fit, fit->loads),
                   *chain_recipe(chain, some),
                   .least = open_minded ? 0 : 0.6F * alone,
                   .most = (open_minded ? 4 : 1.25F) * alone,
                   .bonds = bonds};
    /* With no room for a new class, only forms that leave one empty can move. */
    if (chain->class_count == MAX_CLASSES && chain->classes[old_class].members > fit->form_count)
        return;

    chain_lift(chain, fit->forms, fit->form_count);
    sum_bonds(&visit);
    visit.prior = placing_cost(&visit, &visit.recipe,
                               chain->classes[old_class].members ? old_class : NO_CLASS,
                               fit->loads->alone[old_class]);
    fit_begin_draw(fit);
    for (unsigned i = 0; i < attempts; i++)
        attempt(&visit);
    uint32_t class = chain_place(chain, fit->forms, fit->form_count, &visit.recipe);
    fit_load_class(fit, fit->loads, class, &visit.recipe);
}

void regroup_form(Fit *fit, uint32_t form)
{
    const Problem *problem = fit->chain->problem;
    Pin pin = problem->pins[form];
    if (pin == PINNED || !problem_use_count(problem, form))
        return;
    fit->forms[0] = form;
    fit->form_count = 1;
    visit_forms(fit, pin == PINNED_UOPS ? 2 : ATTEMPTS);
}

void regroup_class(Fit *fit, uint32_t class)
{
    const Problem *problem = fit->chain->problem;
    uint32_t count = 0;
    if (fit->chain->classes[class].members < 2)
        return;
    for (uint32_t form = 0; form < problem->form_count; form++)
        if (fit->chain->class_of[form] == class && problem_may_move(problem, form))
            fit->forms[count++] = form;
    fit->form_count = count;
    fit->work += 2 * problem->form_count;
    if (count > 1)
        visit_forms(fit, ATTEMPTS);
}

void regroup_kin(Fit *fit, uint32_t form)
{
    Chain *chain = fit->chain;
    if (!problem_may_move(chain->problem, form))
        return;
    uint32_t most = 2 + random_below(&chain->random, 2U << random_below(&chain->random, 5));
    fit->form_count = chain_kin(chain, form, 0, most, fit->forms);
    fit->work += 200 + 60 * fit->form_count;
    visit_forms(fit, ATTEMPTS);
}
