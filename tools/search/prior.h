/* The length, in nats, of a mapping's description. It is short if the mapping has few ports,
 * kinds of µop, classes and µops per form, and if kindred forms share a class. Forms choose
 * classes, and classes choose kinds, by popularity, as in a Chinese restaurant process. */
#pragma once

#include <string.h>

#include "search/chain.h"

/* The whole description of a tidy chain. `alone` holds each class's cycles. */
double prior_total(const Chain *chain, const Lanes *lanes, const float *alone);

/* The part that depends on one class's recipe. */
double prior_recipe(const Chain *chain, const Recipe *recipe, uint32_t members);

/* The part that depends on the kinds, the number of bottlenecks and the width. */
double prior_structure(const Problem *problem, const Kinds *kinds, const Lanes *lanes,
                       double width);

/* What placing `count` lifted forms adds, apart from their bonds and times alone. `class` is the
 * recipe's, or NO_CLASS if it has none; its µops must be among the chain's kinds. */
double prior_placing(const Chain *chain, const Recipe *recipe, uint32_t class, uint32_t count);

/* What it costs that the form's recipe takes so long alone. Without this, a slow form in few mixes
 * would be written off as a wrong measurement. */
static inline float prior_alone(const Problem *problem, uint32_t form, float cycles)
{
    Range allowed = problem->allowed[form];
    return (cycles < allowed.least) * 30.0F + (cycles > allowed.most) * 1.5F * problem->oddity_cost;
}

/* Exact at the powers of two and linear between them: a float's bits read as a number. */
static inline float rough_log2(float number)
{
    int32_t bits;
    memcpy(&bits, &number, sizeof bits);
    return (float)(bits - 0x3f800000) * 0x1p-23F;
}
