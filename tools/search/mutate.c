#include "search/mutate.h"

static uint32_t draw(const Mutation *mutation, uint32_t bound)
{
    return random_below(&mutation->chain->random, bound);
}

/* Up or down by one, or for a large value by up to a quarter of it. */
static int64_t step(const Mutation *mutation, uint32_t value)
{
    int64_t size = 1 + (draw(mutation, 2) ? draw(mutation, value / 4 + 1) : 0);
    return draw(mutation, 2) ? size : -size;
}

static int64_t filling(const Mutation *mutation, double capacity, bool partly)
{
    double share = partly ? random_unit(&mutation->chain->random) : 1;
    return (int64_t)(share * mutation->cycles * capacity + 0.5);
}

void mutate_slots(const Mutation *mutation, Recipe *recipe)
{
    uint32_t way = draw(mutation, 8);
    int64_t quarters = recipe->quarters, slots = (quarters + SLOT / 2) / SLOT;
    if (way < 2)
        quarters = SLOT * filling(mutation, mutation->chain->width, way);
    else if (way < 5 && mutation->fine)
        quarters += step(mutation, 4);
    else
        quarters = SLOT * (slots + (way == 7 && quarters % SLOT ? 0 : step(mutation, slots)));
    recipe_add_quarters(recipe, quarters - recipe->quarters);
}

void mutate_add(const Mutation *mutation, Recipe *recipe, Ports ports)
{
    uint32_t way = draw(mutation, 4);
    int64_t count =
        way < 2 ? filling(mutation, ports_size(ports), way) - recipe_within(recipe, ports) : 1;
    recipe_add(recipe, ports, count > 1 ? count : 1);
}

void recipe_move(Recipe *recipe, Ports from, Ports to, bool keep_time)
{
    int64_t count = recipe_count(recipe, from);
    if (!count)
        return;
    recipe_add(recipe, from, -count);
    if (keep_time)
        count = (2 * count * ports_size(to) / ports_size(from) + 1) / 2;
    recipe_add(recipe, to, count > 1 ? count : 1);
}

static void mutate_uops(const Mutation *mutation, Recipe *recipe)
{
    const Kinds *kinds = &mutation->chain->kinds;
    Ports kind = kinds->count ? kinds->ports[draw(mutation, kinds->count)] : 0;
    Uop own = recipe->size ? recipe->uops[draw(mutation, recipe->size)] : (Uop){0};
    uint32_t way = recipe->size ? draw(mutation, 12) : 0;
    int64_t slots = 0;
    if (way < 3) {
        mutate_add(mutation, recipe, kind);
        slots = 1;
    } else if (way < 5) {
        recipe_add(recipe, own.ports, -(int64_t)own.count);
        slots = -1;
    } else if (way < 8) {
        recipe_move(recipe, own.ports, kind, way == 7);
    } else if (way < 10) {
        slots = step(mutation, own.count);
        recipe_add(recipe, own.ports, slots);
    } else if (way < 11) {
        recipe_add(recipe, own.ports, -1);
        recipe_add(recipe, kind, 1);
    } else {
        recipe->size = 0;
        recipe_add(recipe, kind, filling(mutation, ports_size(kind), false));
    }
    if (mutation->chain->width > 0 && draw(mutation, 3) == 0)
        recipe_add_quarters(recipe, slots * SLOT);
}

void mutate_recipe(const Mutation *mutation, Recipe *recipe)
{
    do {
        if (mutation->chain->width > 0 && draw(mutation, 5) == 0)
            mutate_slots(mutation, recipe);
        else
            mutate_uops(mutation, recipe);
    } while (draw(mutation, 3) == 0);
    if (mutation->chain->width == 0)
        recipe->quarters = SLOT;
}
