#include "search/prior.h"

#include <math.h>

/* All costs are in nats, and were chosen by cross-validation. No core follows the model exactly,
 * and what a needless µop or port gains by mimicking the difference grows with the data. So do
 * they. */

/* How much a large class attracts further forms; 1 would be the plain restaurant process. */
static const double crowd = 0.6;

static double kind_cost(const Problem *problem)
{
    return 4 + 0.001 * problem->measured_count;
}

/* Two µops on six ports take as long as one on three, which is the likelier. */
static bool is_reducible(Uop uop)
{
    return uop.count > 1 && ports_size(uop.ports) > uop.count &&
           ports_size(uop.ports) % uop.count == 0;
}

/* What each form with this recipe pays. */
static double member_cost(const Chain *chain, const Recipe *recipe)
{
    uint32_t uops = 0, ports = 0, reducible = 0;
    for (uint32_t i = 0; i < recipe->size; i++) {
        uops += recipe->uops[i].count;
        ports += ports_size(recipe->uops[i].ports);
        reducible += is_reducible(recipe->uops[i]);
    }
    uint32_t slots = recipe->quarters < SLOT ? 1 : recipe->quarters / SLOT;
    double oddity = 0.6 * reducible + 0.3 * (recipe->quarters != SLOT) + 0.3 * (uops == 0);
    return chain->thrift * rough_log2(uops ? uops : 1) + chain->problem->oddity_cost * oddity +
           0.05 * ports + 0.2 * rough_log2(slots);
}

/* What a class pays once: for its counts, and for slots that are fractions or unlike its µops. The
 * process's concentration takes a nat off. */
static double spelling_cost(const Recipe *recipe)
{
    double cost = -1;
    for (uint32_t i = 0; i < recipe->size; i++)
        cost += 0.7 * rough_log2(recipe->uops[i].count);
    if (recipe->quarters % SLOT)
        cost += recipe->quarters % 2 ? 3.9 : 3;
    return cost +
           0.5 * fabsf(rough_log2(recipe->quarters + 1) - rough_log2(SLOT * recipe->size + 1));
}

double prior_recipe(const Chain *chain, const Recipe *recipe, uint32_t members)
{
    return spelling_cost(recipe) + members * member_cost(chain, recipe);
}

static uint32_t total_uses(const Kinds *kinds)
{
    uint32_t total = 0;
    for (uint32_t kind = 0; kind < kinds->count; kind++)
        total += kinds->uses[kind];
    return total;
}

/* A wider core with more slots for each form fits just as well, so the width pays for exceeding
 * what was seen. */
static double width_cost(const Problem *problem, double width)
{
    if (width == 0)
        return 0;
    return 3 + 0.1 * problem->measured_count * fmax(0, width - problem->seen_width) +
           (width == floor(width) ? 0 : 4 + 0.03 * problem->measured_count);
}

/* Paying for each bottleneck keeps units from overlapping by chance, which would trap the search.
 */
double prior_structure(const Problem *problem, const Kinds *kinds, const Lanes *lanes, double width)
{
    double cost = problem->log_factorial[total_uses(kinds) + 1] + width_cost(problem, width);
    for (uint32_t kind = 0; kind < kinds->count; kind++)
        cost += kind_cost(problem) - problem->log_factorial[kinds->uses[kind] - 1];
    double port_cost = problem->ports_given ? 0 : 3 + 0.0003 * problem->measured_count;
    return cost + 0.001 * problem->measured_count * lanes->count +
           port_cost * ports_size(kinds_ports(kinds));
}

double prior_placing(const Chain *chain, const Recipe *recipe, uint32_t class, uint32_t count)
{
    const Problem *problem = chain->problem;
    const float *log_factorial = problem->log_factorial;
    if (class != NO_CLASS) {
        uint32_t members = chain->classes[class].members;
        return count * member_cost(chain, recipe) -
               crowd * (log_factorial[members + count - 1] - log_factorial[members - 1]);
    }
    uint32_t total = total_uses(&chain->kinds);
    double cost = prior_recipe(chain, recipe, count) - crowd * log_factorial[count - 1] +
                  log_factorial[total + recipe->size + 1] - log_factorial[total + 1];
    for (uint32_t i = 0; i < recipe->size; i++) {
        uint32_t uses = chain->kinds.uses[kinds_find(&chain->kinds, recipe->uops[i].ports)];
        cost += uses ? log_factorial[uses - 1] - log_factorial[uses] : kind_cost(problem);
    }
    return cost;
}

double prior_total(const Chain *chain, const Lanes *lanes, const float *alone)
{
    const Problem *problem = chain->problem;
    double cost = prior_structure(problem, &chain->kinds, lanes, chain->width);
    for (uint32_t form = 0; form < problem->form_count; form++)
        cost += prior_alone(problem, form, alone[chain->class_of[form]]);
    for (const Class *c = chain->classes; c < chain->classes + chain->class_count; c++)
        cost += prior_recipe(chain, &c->recipe, c->members) -
                crowd * problem->log_factorial[c->members - 1];
    const Kinship *kinship = &problem->kinship;
    for (uint32_t form = 0; form < problem->form_count; form++)
        for (uint32_t b = kinship->first[form]; b < kinship->first[form + 1]; b++)
            if (chain->class_of[kinship->bonds[b].form] == chain->class_of[form])
                cost -= kinship->bonds[b].nats / 2;
    return cost;
}
