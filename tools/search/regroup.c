/* The moving forms are lifted out of their samples once. What is left of each sample is stored
 * lane by lane, so trying a recipe costs one addition and one maximum per four samples, and only
 * in the lanes that the recipe loads. */
#include "search/regroup.h"

#include <string.h>

#include "base/memory.h"
#include "search/mutate.h"
#include "search/prior.h"
#include "search/tune.h"

typedef struct {
    Fit *fit;
    Recipe recipe;
    double prior;
    float least, most; /* the cycles alone that are worth a try */
    float *bonds;      /* by class, the strength of the forms' bonds to it */
} Visit;

/* A batch's remainders: first their maximum, then each lane. */
static Quad *remainders(const Fit *fit, uint32_t batch)
{
    return fit->scratch + (size_t)batch * (fit->lanes.quads * 4 + 1) * BATCH_QUADS;
}

/* Writes the load of a sample's other forms, per copy of the lifted ones. Returns the copies. */
static float sample_remainder(Fit *fit, const Sample *sample, Quad *remainder)
{
    const Part *first = fit->chain->problem->parts + sample->first_part;
    const uint16_t *class_of = fit->chain->class_of;
    size_t quads = fit->lanes.quads;
    float copies = 0;
    for (size_t q = 0; q < quads; q += 4) {
        Quad sums[4] = {{0}};
        copies = 0;
        for (const Part *part = first; part < first + sample->part_count; part++) {
            /* Without a branch, which would be mispredicted once per sample. */
            uint32_t class = class_of[part->form];
            float lifted = (float)(class / NO_CLASS) * part->count;
            copies += lifted;
            add_load(sums, fit->loads + class % NO_CLASS * quads + q, part->count - lifted);
        }
        float each = 1 / copies;
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++)
            remainder[q + i] = sums[i] * each;
    }
    fit->work += (double)(40 + (sample->part_count + 2) * quads * 7 / 4);
    return copies;
}

static bool draw_remainders(Fit *fit)
{
    Batch *batch = fit_draw(fit);
    if (!batch)
        return false;
    size_t needed = (size_t)fit->batch_count * (fit->lanes.quads * 4 + 1) * BATCH_QUADS;
    if (needed > fit->scratch_capacity)
        fit->scratch = grow(fit->scratch, &fit->scratch_capacity, needed, sizeof(Quad));
    Quad *out = remainders(fit, fit->batch_count - 1);
    for (uint32_t column = 0; column < BATCH_QUADS; column++) {
        Quad rows[4][MAX_LANES / 4], most = {0};
        for (uint32_t i = 0; i < 4; i++) {
            const Sample *sample = &fit->chain->problem->samples[batch->samples[column * 4 + i]];
            ((float *)batch->scale)[column * 4 + i] *= sample_remainder(fit, sample, rows[i]);
        }
        for (uint32_t q = 0; q < fit->lanes.quads; q++) {
            Quad square[4] = {rows[0][q], rows[1][q], rows[2][q], rows[3][q]};
            quad_transpose(square);
#pragma GCC unroll 4
            for (uint32_t i = 0; i < 4; i++)
                out[(1 + q * 4 + i) * BATCH_QUADS + column] = square[i];
            most = quad_max(
                most, quad_max(quad_max(square[0], square[1]), quad_max(square[2], square[3])));
        }
        out[column] = most;
    }
    return true;
}

static bool fits_better(Fit *fit, const float *load, Verdict verdict)
{
    uint32_t loaded[MAX_LANES + 1], count = 0;
    for (uint32_t lane = 0; lane < fit->lanes.count; lane++) {
        loaded[count] = lane;
        count += load[lane] > 0;
    }
    fit->work += 3 * fit->lanes.count;
    for (uint32_t b = 0; b < fit->batch_count || draw_remainders(fit); b++) {
        const Quad *rest = remainders(fit, b);
        Quad cycles[BATCH_QUADS] = {rest[0], rest[1], rest[2], rest[3]};
        for (uint32_t i = 0; i < count; i++) {
            const Quad *lane = rest + (1 + loaded[i]) * BATCH_QUADS;
#pragma GCC unroll 4
            for (int q = 0; q < BATCH_QUADS; q++)
                cycles[q] = quad_max(cycles[q], lane[q] + load[loaded[i]]);
        }
        Batch *batch = &fit->batches[b];
#pragma GCC unroll 4
        for (int q = 0; q < BATCH_QUADS; q++)
            batch->trial_loss[q] = batch->weight[q] * fit_loss(fit, cycles[q] * batch->scale[q]);
        fit->work += 90 + 5 * count;
        if (!verdict_add(&verdict, fit, batch))
            return false;
    }
    return verdict_accepts(&verdict);
}

static double placing_cost(const Visit *visit, const Recipe *recipe, uint32_t class)
{
    return prior_placing(visit->fit->chain, recipe, class, visit->fit->form_count) -
           (class == NO_CLASS ? 0 : visit->bonds[class]);
}

static bool plausible(const Visit *visit, const Quad *load)
{
    Quad most = load[0];
    for (uint32_t q = 1; q < visit->fit->lanes.quads; q++)
        most = quad_max(most, load[q]);
    float cycles = quad_largest(most);
    return cycles >= visit->least && cycles <= visit->most;
}

/* `class` is the recipe's if the caller knows it, else NO_CLASS. */
static void try_recipe(Visit *visit, const Recipe *recipe, uint32_t class)
{
    Fit *fit = visit->fit;
    Quad new_load[MAX_LANES / 4];
    fit->work += 80;
    if (recipe_equal(recipe, &visit->recipe))
        return;
    if (class == NO_CLASS) {
        lanes_load(&fit->lanes, recipe, new_load);
        fit->work += 250 + 6 * fit->lanes.quads;
    }
    const Quad *load = class == NO_CLASS ? new_load : fit_load(fit, class);
    if (!plausible(visit, load))
        return;
    if (class == NO_CLASS) {
        class = chain_find(fit->chain, recipe);
        fit->work += 150 + 2 * fit->chain->class_count;
    }
    double prior = placing_cost(visit, recipe, class);
    fit->work += 150;
    if (fits_better(fit, (const float *)load, verdict_begin(fit, prior - visit->prior))) {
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
    uint32_t way = random_below(&chain->random, 100);
    uint32_t class = way < TUNE(COPY, 60) + 8 ? other_class(chain, form) : NO_CLASS;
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
    Visit visit = {fit, *chain_recipe(chain, some), .least = open_minded ? 0 : 0.6F * alone,
                   .most = (open_minded ? 4 : 1.25F) * alone, .bonds = bonds};
    /* With no room for a new class, only forms that leave one empty can move. */
    if (chain->class_count == MAX_CLASSES && chain->classes[old_class].members > fit->form_count)
        return;

    chain_lift(chain, fit->forms, fit->form_count);
    sum_bonds(&visit);
    visit.prior = placing_cost(&visit, &visit.recipe,
                               chain->classes[old_class].members ? old_class : NO_CLASS);
    fit_begin_draw(fit);
    for (unsigned i = 0; i < attempts; i++)
        attempt(&visit);
    uint32_t class = chain_place(chain, fit->forms, fit->form_count, &visit.recipe);
    lanes_load(&fit->lanes, &visit.recipe, fit_load(fit, class));
}

void regroup_form(Fit *fit, uint32_t form, unsigned attempts)
{
    const Problem *problem = fit->chain->problem;
    Pin pin = problem->pins[form];
    if (pin == PINNED || !problem_use_count(problem, form))
        return;
    fit->forms[0] = form;
    fit->form_count = 1;
    visit_forms(fit, pin == PINNED_UOPS ? 2 : attempts);
}

void regroup_class(Fit *fit, uint32_t class, unsigned attempts)
{
    const Problem *problem = fit->chain->problem;
    uint32_t count = 0;
    if (fit->chain->classes[class].members < 2)
        return;
    for (uint32_t form = 0; form < problem->form_count; form++)
        if (fit->chain->class_of[form] == class && problem->pins[form] == FREE &&
            problem_use_count(problem, form))
            fit->forms[count++] = form;
    fit->form_count = count;
    fit->work += 2 * problem->form_count;
    if (count > 1)
        visit_forms(fit, attempts);
}
