/* A recipe: a form's µops and issue slots as a small value that is cheap to copy and compare. */
#pragma once

#include <stdbool.h>

#include "base/random.h"
#include "model/mapping.h"

enum {
    RECIPE_UOPS = 10, /* distinct ones */
    SLOT = 4,         /* slots are counted in quarters */
};

/* µops are sorted by their port set and hold each set once. */
typedef struct {
    uint32_t size;
    uint32_t quarters;
    Uop uops[RECIPE_UOPS];
} Recipe;

/* Adds `count` µops, or takes them away if it is negative. False if the recipe is full. */
bool recipe_add(Recipe *recipe, Ports ports, int64_t count);
void recipe_add_quarters(Recipe *recipe, int64_t quarters);

/* The number of µops on exactly these ports, and of those that can run nowhere else. */
uint32_t recipe_count(const Recipe *recipe, Ports ports);
uint32_t recipe_within(const Recipe *recipe, Ports ports);

/* The ports of the µops whose counts differ. */
Ports recipe_difference(const Recipe *a, const Recipe *b);

bool recipe_equal(const Recipe *a, const Recipe *b);
uint32_t recipe_hash(const Recipe *recipe);

/* False if the decomposition has too many distinct µops. */
bool recipe_from(Recipe *recipe, const Decomposition *decomposition);

static inline Ports ports_below(unsigned count)
{
    return (Ports)((1ULL << count) - 1);
}

/* `count` of the given ports at random, or all if there are no more. */
Ports ports_pick(Ports ports, unsigned count, Random *random);
