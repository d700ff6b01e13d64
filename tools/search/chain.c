#include "search/chain.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

Chain *chain_new(const Problem *problem, Random random)
{
    Chain *chain = allocate(1, sizeof *chain);
    *chain = (Chain){problem, random, .error = 0.3};
    chain->class_capacity = problem_class_limit(problem);
    chain->classes = allocate(chain->class_capacity, sizeof *chain->classes);
    chain->hashes = allocate(chain->class_capacity, sizeof *chain->hashes);
    chain->class_of = allocate(problem->form_count, sizeof *chain->class_of);
    for (uint32_t form = 0; form < problem->form_count; form++)
        chain->class_of[form] = NO_CLASS;
    return chain;
}

void chain_free(Chain *chain)
{
    free(chain->classes);
    free(chain->hashes);
    free(chain->class_of);
    free(chain);
}

void chain_assign(Chain *chain, const Chain *source)
{
    memcpy(chain->class_of, source->class_of, chain->problem->form_count * sizeof *chain->class_of);
    memcpy(chain->classes, source->classes, source->class_count * sizeof *chain->classes);
    memcpy(chain->hashes, source->hashes, source->class_count * sizeof *chain->hashes);
    chain->class_count = source->class_count;
    chain->width = source->width;
    chain->kinds = source->kinds;
    chain->cost = source->cost;
    chain->error = source->error;
}

uint32_t chain_find(const Chain *chain, const Recipe *recipe)
{
    uint32_t hash = recipe_hash(recipe);
    for (uint32_t c = 0; c < chain->class_count; c++)
        if (chain->hashes[c] == hash && chain->classes[c].members &&
            recipe_equal(&chain->classes[c].recipe, recipe))
            return c;
    return NO_CLASS;
}

static uint32_t open_class(Chain *chain, const Recipe *recipe)
{
    uint32_t c = 0;
    while (c < chain->class_count && chain->classes[c].members)
        c++;
    if (c == chain->class_capacity || !kinds_add(&chain->kinds, recipe))
        return NO_CLASS;
    chain->class_count += c == chain->class_count;
    chain->classes[c] = (Class){*recipe};
    chain->hashes[c] = recipe_hash(recipe);
    return c;
}

uint32_t chain_place(Chain *chain, const uint32_t *forms, uint32_t count, const Recipe *recipe)
{
    uint32_t c = chain_find(chain, recipe);
    if (c == NO_CLASS && (c = open_class(chain, recipe)) == NO_CLASS)
        return NO_CLASS;
    chain->classes[c].members += count;
    for (uint32_t i = 0; i < count; i++) {
        chain->class_of[forms[i]] = (uint16_t)c;
        chain->classes[c].pinned += chain->problem->pins[forms[i]] != FREE;
    }
    return c;
}

void chain_lift(Chain *chain, const uint32_t *forms, uint32_t count)
{
    Class *class = &chain->classes[chain->class_of[forms[0]]];
    for (uint32_t i = 0; i < count; i++) {
        chain->class_of[forms[i]] = NO_CLASS;
        class->pinned -= chain->problem->pins[forms[i]] != FREE;
    }
    class->members -= count;
    if (!class->members)
        kinds_remove(&chain->kinds, &class->recipe);
}

uint32_t chain_kin(const Chain *chain, uint32_t form, Ports kind, uint32_t most, uint32_t *forms)
{
    const Problem *problem = chain->problem;
    const Kinship *kinship = &problem->kinship;
    bool *listed = allocate(problem->form_count, sizeof *listed);
    uint32_t count = 0;
    listed[forms[count++] = form] = true;
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t b = kinship->first[forms[i]]; b < kinship->first[forms[i] + 1]; b++) {
            uint32_t other = kinship->bonds[b].form;
            if (count < most && !listed[other] && problem_may_move(problem, other) &&
                (kind ? recipe_count(chain_recipe(chain, other), kind) > 0
                      : chain->class_of[other] == chain->class_of[form]))
                listed[forms[count++] = other] = true;
        }
    }
    free(listed);
    return count;
}

/* Nested sets of one to four ports, in a few places: the way that real cores are built. */
static void invent_kinds(Chain *chain)
{
    Ports unused = chain->problem->ports;
    for (int family = 0; family < 3 && unused; family++) {
        Ports ports =
            ports_pick(unused, family ? 2 + random_below(&chain->random, 3) : 4, &chain->random);
        unused &= ~ports;
        for (; ports; ports &= ports - 1)
            kinds_add(&chain->kinds, &(Recipe){.size = 1, .uops = {{ports, 1}}});
    }
    memset(chain->kinds.uses, 0, sizeof chain->kinds.uses);
}

static Recipe first_guess(Chain *chain, double cycles)
{
    Uop best = {0};
    double least_miss = INFINITY;
    for (int attempt = 0; attempt < 8; attempt++) {
        Ports ports = chain->kinds.ports[random_below(&chain->random, chain->kinds.count)];
        double needed = cycles * ports_size(ports), count = fmin(fmax(round(needed), 1), 1e6);
        double miss = fabs(log(count / needed)) + 0.1 * log(count);
        if (miss < least_miss) {
            least_miss = miss;
            best = (Uop){ports, (uint32_t)count};
        }
    }
    return (Recipe){1, SLOT, {best}};
}

void chain_fill(Chain *chain)
{
    if (!chain->kinds.count)
        invent_kinds(chain);
    for (uint32_t form = 0; form < chain->problem->form_count; form++) {
        if (chain->class_of[form] != NO_CLASS)
            continue;
        Recipe recipe = first_guess(chain, chain->problem->alone[form]);
        if (chain_place(chain, &form, 1, &recipe) == NO_CLASS)
            chain_place(chain, &form, 1, &chain->classes[0].recipe);
    }
}

void chain_drop_width(Chain *chain)
{
    chain->width = 0;
    for (uint32_t c = 0; c < chain->class_count; c++)
        chain->classes[c].recipe.quarters = SLOT;
    chain_tidy(chain);
}

void chain_tidy(Chain *chain)
{
    uint16_t renamed[MAX_CLASSES];
    uint32_t old_count = chain->class_count;
    chain->class_count = 0;
    for (uint32_t old = 0; old < old_count; old++) {
        Class class = chain->classes[old];
        if (!class.members)
            continue;
        uint32_t c = chain_find(chain, &class.recipe);
        if (c == NO_CLASS) {
            c = chain->class_count++;
            chain->classes[c] = class;
            chain->hashes[c] = recipe_hash(&class.recipe);
        } else {
            chain->classes[c].members += class.members;
            chain->classes[c].pinned += class.pinned;
            kinds_remove(&chain->kinds, &class.recipe);
        }
        renamed[old] = (uint16_t)c;
    }
    for (uint32_t form = 0; form < chain->problem->form_count; form++)
        chain->class_of[form] = renamed[chain->class_of[form]];
    kinds_drop_unused(&chain->kinds);
}

Mapping *chain_mapping(const Chain *chain, const Names *forms)
{
    Mapping *mapping = mapping_new();
    mapping->width = chain->width;
    for (uint32_t form = 0; form < chain->problem->form_count; form++) {
        const Recipe *recipe = chain_recipe(chain, form);
        Decomposition *decomposition = mapping_add_form(mapping, names_get(forms, form));
        for (uint32_t i = 0; i < recipe->size; i++)
            decomposition_add(decomposition, recipe->uops[i].ports, recipe->uops[i].count);
        decomposition->slots = (double)recipe->quarters / SLOT;
    }
    return mapping;
}
