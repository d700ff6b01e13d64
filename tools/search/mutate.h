/* Small random changes to a recipe, using only the kinds of µop that the chain already has. */
#pragma once

#include "search/chain.h"

typedef struct {
    Chain *chain;
    double cycles; /* the time alone to aim for, so that large counts are reached in one step */
    bool fine;     /* whether slots may be fractions */
} Mutation;

void mutate_recipe(const Mutation *mutation, Recipe *recipe);
void mutate_slots(const Mutation *mutation, Recipe *recipe);

/* Adds one µop on these ports, or as many as fill them for the time alone or a part of it. */
void mutate_add(const Mutation *mutation, Recipe *recipe, Ports ports);

/* Moves the µops of one kind to other ports; if `keep_time`, in a number that takes as long. */
void recipe_move(Recipe *recipe, Ports from, Ports to, bool keep_time);
