/* One Markov chain's current mapping. Forms with the same recipe make up a class, which has one
 * load and can change as a whole. */
#pragma once

#include "search/lanes.h"
#include "search/problem.h"

enum { NO_CLASS = MAX_CLASSES };

typedef struct {
    Recipe recipe;
    uint32_t members; /* none in a class that is free for reuse */
    uint32_t pinned;  /* of the members */
} Class;

typedef struct {
    const Problem *problem;
    Random random;
    uint16_t *class_of; /* by form */
    Class *classes;
    uint32_t *hashes; /* of the classes' recipes */
    uint32_t class_count, class_capacity;
    uint32_t next_form; /* to visit */
    double thrift;      /* as in the latest climate */
    double leap_credit; /* work that may go into leaps */
    double width;
    Kinds kinds;
    double error; /* the mean relative error, with gross ones clipped */
    double cost;  /* the loss and the prior together, in nats */
} Chain;

/* A chain in which no form has a class yet. */
Chain *chain_new(const Problem *problem, Random random);
void chain_free(Chain *chain);

/* Takes over the mapping of another chain with the same forms, but not its random numbers. */
void chain_assign(Chain *chain, const Chain *source);

uint32_t chain_find(const Chain *chain, const Recipe *recipe);

/* Puts forms without a class into the recipe's. Returns it, or NO_CLASS if there is no room. */
uint32_t chain_place(Chain *chain, const uint32_t *forms, uint32_t count, const Recipe *recipe);

/* Takes forms that share a class out of it. */
void chain_lift(Chain *chain, const uint32_t *forms, uint32_t count);

/* Lists `form` and the free forms that bonds lead to from there, the nearest first and at most
 * `most`. They all share its class, or if `kind` is not 0 have such a µop. */
uint32_t chain_kin(const Chain *chain, uint32_t form, Ports kind, uint32_t most, uint32_t *forms);

/* Gives the forms that have no class a random recipe that takes their time alone. */
void chain_fill(Chain *chain);

/* Turns the mapping into one of the pure port model. */
void chain_drop_width(Chain *chain);

/* Merges equal classes and drops empty ones and unused kinds. */
void chain_tidy(Chain *chain);

Mapping *chain_mapping(const Chain *chain, const Names *forms);

static inline const Recipe *chain_recipe(const Chain *chain, uint32_t form)
{
    return &chain->classes[chain->class_of[form]].recipe;
}
