#include "search/prior.h"

#include <math.h>

#include "search/tune.h"

#define class_cost TUNE(CLASS, 1)
#define kind_cost (TUNE(KIND, 4) + TUNE(KINDN, 0.001) * problem->measured_count)
#define lane_cost (TUNE(LANE, 0.001) * problem->measured_count)
#define crowd TUNE(CROWD, 0.6)

static double member_cost(const Problem *problem, const Recipe *recipe)
{
    uint32_t uops = 0, ports = 0, reducible = 0;
    for (uint32_t i = 0; i < recipe->size; i++) {
        uops += recipe->uops[i].count;
        uint32_t size = ports_size(recipe->uops[i].ports);
        ports += size;
        reducible += recipe->uops[i].count > 1 && size > recipe->uops[i].count &&
                     size % recipe->uops[i].count == 0;
    }
    double bulk = reducible * TUNE(REDUCE, 0.6) +
                  (uops ? TUNE(VOLUME, 0.4) * rough_log2(uops) : TUNE(EMPTY, 0.3)) +
                  (recipe->quarters != SLOT) * TUNE(ODDSLOTS, 0.3);
    return bulk * sqrt(problem->evidence) + TUNE(BREADTH, 0.05) * ports +
           TUNE(SLOTS, 0.2) * rough_log2(recipe->quarters / SLOT + !(recipe->quarters / SLOT));
}

static double spelling_cost(const Recipe *recipe)
{
    double cost = class_cost;
    for (uint32_t i = 0; i < recipe->size; i++)
        cost += TUNE(COUNT, 0.7) * rough_log2(recipe->uops[i].count);
    if (recipe->quarters % SLOT)
        cost += TUNE(FRACTION, 3) * (recipe->quarters % 2 ? 1.3 : 1);
    return cost + TUNE(SLOTGAP, 0.5) *
                      fabsf(rough_log2(recipe->quarters + 1) - rough_log2(SLOT * recipe->size + 1));
}

double prior_recipe(const Problem *problem, const Recipe *recipe, uint32_t members)
{
    return spelling_cost(recipe) + members * member_cost(problem, recipe);
}

static uint32_t total_uses(const Kinds *kinds)
{
    uint32_t total = 0;
    for (uint32_t kind = 0; kind < kinds->count; kind++)
        total += kinds->uses[kind];
    return total;
}

double prior_structure(const Problem *problem, const Kinds *kinds, const Lanes *lanes, double width)
{
    double cost = problem->log_factorial[total_uses(kinds) + 1];
    for (uint32_t kind = 0; kind < kinds->count; kind++)
        cost += kind_cost - problem->log_factorial[kinds->uses[kind] - 1];
    double port_cost =
        problem->ports_given ? 0 : 3 + TUNE(PORTCOST, 0.0003) * problem->measured_count;
    return cost + lane_cost * lanes->count + port_cost * ports_size(kinds_ports(kinds)) +
           TUNE(WIDTHCOST, 0.1) * problem->measured_count * fmax(0, width - problem->seen_width) +
           (width == floor(width) ? 0 : 4 + TUNE(ODDWIDTH, 0.03) * problem->measured_count);
}

double prior_ceiling(const Problem *problem)
{
    return TUNE(CEILING, 1.5) * sqrt(problem->evidence);
}

double prior_placing(const Chain *chain, const Recipe *recipe, uint32_t class, uint32_t count)
{
    const Problem *problem = chain->problem;
    const float *log_factorial = problem->log_factorial;
    if (class != NO_CLASS) {
        uint32_t members = chain->classes[class].members;
        return count * member_cost(problem, recipe) -
               crowd * (log_factorial[members + count - 1] - log_factorial[members - 1]);
    }
    uint32_t total = total_uses(&chain->kinds);
    double cost = prior_recipe(problem, recipe, count) - crowd * log_factorial[count - 1] +
                  log_factorial[total + recipe->size + 1] - log_factorial[total + 1];
    for (uint32_t i = 0; i < recipe->size; i++) {
        uint32_t uses = chain->kinds.uses[kinds_find(&chain->kinds, recipe->uops[i].ports)];
        cost += uses ? log_factorial[uses - 1] - log_factorial[uses] : kind_cost;
    }
    return cost;
}

double prior_total(const Chain *chain, const Lanes *lanes, const float *alone)
{
    const Problem *problem = chain->problem;
    double cost = prior_structure(problem, &chain->kinds, lanes, chain->width);
    for (uint32_t form = 0; form < problem->form_count; form++)
        cost += alone[chain->class_of[form]] > problem->ceiling[form] ? prior_ceiling(problem) : 0;
    for (const Class *c = chain->classes; c < chain->classes + chain->class_count; c++)
        cost += prior_recipe(problem, &c->recipe, c->members) -
                crowd * problem->log_factorial[c->members - 1];
    const Kinship *kinship = &problem->kinship;
    for (uint32_t form = 0; form < problem->form_count; form++)
        for (uint32_t b = kinship->first[form]; b < kinship->first[form + 1]; b++)
            if (chain->class_of[kinship->bonds[b].form] == chain->class_of[form])
                cost -= kinship->bonds[b].nats / 2;
    return cost;
}
