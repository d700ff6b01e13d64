#include "search/recipe.h"

#include <math.h>
#include <string.h>

#include "base/limits.h"

bool recipe_add(Recipe *recipe, Ports ports, int64_t count)
{
    uint32_t at = 0;
    while (at < recipe->size && recipe->uops[at].ports < ports)
        at++;
    if (at < recipe->size && recipe->uops[at].ports == ports) {
        count += recipe->uops[at].count;
        if (count <= 0)
            for (recipe->size--; at < recipe->size; at++)
                recipe->uops[at] = recipe->uops[at + 1];
    } else if (count > 0 && ports) {
        if (recipe->size == RECIPE_UOPS)
            return false;
        for (uint32_t i = recipe->size++; i > at; i--)
            recipe->uops[i] = recipe->uops[i - 1];
    }
    if (count > 0 && ports)
        recipe->uops[at] = (Uop){ports, count < MAX_COUNT ? (uint32_t)count : MAX_COUNT};
    return true;
}

void recipe_add_quarters(Recipe *recipe, int64_t quarters)
{
    quarters += recipe->quarters;
    recipe->quarters = quarters < 1 ? 1 : quarters < MAX_COUNT ? quarters : MAX_COUNT;
}

uint32_t recipe_count(const Recipe *recipe, Ports ports)
{
    for (uint32_t i = 0; i < recipe->size; i++)
        if (recipe->uops[i].ports == ports)
            return recipe->uops[i].count;
    return 0;
}

uint32_t recipe_within(const Recipe *recipe, Ports ports)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < recipe->size; i++)
        count += recipe->uops[i].ports & ~ports ? 0 : recipe->uops[i].count;
    return count;
}

Ports recipe_difference(const Recipe *a, const Recipe *b)
{
    Ports ports = 0;
    for (uint32_t i = 0; i < a->size; i++)
        ports |= recipe_count(b, a->uops[i].ports) == a->uops[i].count ? 0 : a->uops[i].ports;
    for (uint32_t i = 0; i < b->size; i++)
        ports |= recipe_count(a, b->uops[i].ports) ? 0 : b->uops[i].ports;
    return ports;
}

bool recipe_equal(const Recipe *a, const Recipe *b)
{
    return a->size == b->size && a->quarters == b->quarters &&
           memcmp(a->uops, b->uops, a->size * sizeof *a->uops) == 0;
}

uint32_t recipe_hash(const Recipe *recipe)
{
    uint64_t hash = recipe->quarters;
    for (uint32_t i = 0; i < recipe->size; i++)
        hash = hash * 0x9e3779b97f4a7c15U + ((uint64_t)recipe->uops[i].count << 32) +
               recipe->uops[i].ports;
    return (uint32_t)hash_scramble(hash);
}

bool recipe_from(Recipe *recipe, const Decomposition *decomposition)
{
    *recipe = (Recipe){.quarters = (uint32_t)lround(fmin(decomposition->slots * SLOT, MAX_COUNT))};
    for (size_t i = 0; i < decomposition->uop_count; i++)
        if (!recipe_add(recipe, decomposition->uops[i].ports, decomposition->uops[i].count))
            return false;
    return true;
}

Ports ports_pick(Ports ports, unsigned count, Random *random)
{
    Ports picked = 0;
    for (; count > 0 && ports; count--) {
        Ports rest = ports;
        for (uint32_t skip = random_below(random, ports_size(ports)); skip > 0; skip--)
            rest &= rest - 1;
        picked |= rest & -rest;
        ports &= ~picked;
    }
    return picked;
}
