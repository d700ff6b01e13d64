/* The length, in nats, of a mapping's description. It is short if the mapping has few ports,
 * kinds of µop, classes and µops per form, and if kindred forms share a class. Forms choose
 * classes, and classes choose kinds, by popularity, as in a Chinese restaurant process. */
#pragma once

#include "search/chain.h"

/* The whole description. */
double prior_total(const Chain *chain);

/* The part that depends on one class's recipe. */
double prior_recipe(const Recipe *recipe, uint32_t members);

/* The part that depends on the kinds, the number of bottlenecks and the width. */
double prior_structure(const Problem *problem, const Kinds *kinds, const Lanes *lanes,
                       double width);

/* What placing `count` lifted forms adds, apart from their bonds. `class` is the recipe's, or
 * NO_CLASS if it has none; its µops must be among the chain's kinds. */
double prior_placing(const Chain *chain, const Recipe *recipe, uint32_t class, uint32_t count);
