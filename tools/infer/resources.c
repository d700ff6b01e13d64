#include "infer/resources.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "infer/resource_descent.h"

static const double common_share = 0.04; /* of the forms, that use an execution port once */
static const double unexplained = 0.93;  /* predicted over measured cycles alone */
static const double slack = 0.8;         /* of a guess that copies a port set */

enum { MOST_OWN_GUESSES = 24 };

static bool uses_ports(const Mapping *mapping, Ports ports)
{
    for (uint32_t form = 0; mapping && form < names_count(mapping->forms); form++)
        for (size_t i = 0; i < mapping->of[form].uop_count; i++)
            if (mapping->of[form].uops[i].ports & ports)
                return true;
    return false;
}

static bool is_resource(const Mapping *mapping, Ports ports)
{
    uint32_t once = 0, form_count = names_count(mapping->forms);
    for (uint32_t form = 0; form < form_count; form++) {
        for (size_t i = 0; i < mapping->of[form].uop_count; i++) {
            Uop uop = mapping->of[form].uops[i];
            if ((uop.ports & ports) && uop.ports != ports)
                return false;
            once += uop.ports == ports && uop.count == 1;
        }
    }
    return once < common_share * form_count && uses_ports(mapping, ~ports);
}

/* The next free name of r0, r1 and so on. */
static uint32_t add_resource(Mapping *mapping)
{
    char name[16];
    unsigned number = 0;
    do
        snprintf(name, sizeof name, "r%u", number++);
    while (names_find(mapping->resources, name) != NO_NAME);
    return names_add(mapping->resources, name);
}

static void convert(Mapping *mapping, Ports ports)
{
    uint32_t resource = add_resource(mapping);
    for (uint32_t form = 0; form < names_count(mapping->forms); form++) {
        Decomposition *row = &mapping->of[form];
        size_t kept = 0;
        for (size_t i = 0; i < row->uop_count; i++) {
            if (row->uops[i].ports == ports)
                row->resources[resource] =
                    resource_round((double)row->uops[i].count / ports_size(ports));
            else
                row->uops[kept++] = row->uops[i];
        }
        row->uop_count = kept;
    }
}

void resources_from_ports(Mapping *mapping, const SearchSettings *settings)
{
    Ports seen = 0;
    for (uint32_t form = 0; form < names_count(mapping->forms); form++) {
        for (size_t i = mapping->of[form].uop_count; i-- > 0;) {
            Ports ports = mapping->of[form].uops[i].ports;
            if (!(ports & seen) && names_count(mapping->resources) < MAX_RESOURCES &&
                !uses_ports(settings->pins, ports) && !uses_ports(settings->start, ports) &&
                is_resource(mapping, ports))
                convert(mapping, ports);
            seen |= ports;
        }
    }
}

/* A first idea of a resource, and what descending from it gave when it was last tried. */
typedef struct {
    float *cycles, *fitted; /* by form */
    double gain;
    bool is_fresh; /* whether it was tried with the present resources */
} Guess;

typedef struct {
    const ResourceProblem *problem;
    Guess *items;
    size_t count, capacity;
} Guesses;

static float *add_guess(Guesses *guesses)
{
    uint32_t form_count = guesses->problem->form_count;
    guesses->items = grow(guesses->items, &guesses->capacity, guesses->count + 1, sizeof(Guess));
    guesses->items[guesses->count] =
        (Guess){allocate(form_count, sizeof(float)), allocate(form_count, sizeof(float)), INFINITY};
    return guesses->items[guesses->count++].cycles;
}

/* Whatever limits a blocker, its floods show what each form spends on that. */
static void guess_from_floods(Guesses *guesses, const Counts *counts)
{
    for (uint32_t i = 0; i < counts->all_blockers.count; i++) {
        uint32_t blocker = counts->all_blockers.forms[i];
        float *cycles = add_guess(guesses);
        for (uint32_t form = 0; form < guesses->problem->form_count; form++)
            if (blocker_count(&counts->floods, blocker, form) > NO_UOP)
                cycles[form] = (float)flood_added(&counts->floods, blocker, form);
    }
}

/* Read ports and buses serve the µops of some port set, and are nearly as tight a limit. */
static void guess_from_ports(Guesses *guesses, const Mapping *mapping)
{
    Ports tried[SEARCH_KINDS];
    size_t count = 0;
    uint32_t form_count = guesses->problem->form_count;
    for (const Decomposition *row = mapping->of; row < mapping->of + form_count; row++) {
        for (const Uop *uop = row->uops; uop < row->uops + row->uop_count; uop++) {
            size_t i = 0;
            while (i < count && tried[i] != uop->ports)
                i++;
            if (i == count && count < SEARCH_KINDS && ports_size(uop->ports) > 1)
                tried[count++] = uop->ports;
        }
    }
    for (size_t i = 0; i < count; i++) {
        float *cycles = add_guess(guesses);
        for (uint32_t form = 0; form < form_count; form++)
            cycles[form] =
                (float)(slack * (double)decomposition_within(&mapping->of[form], tried[i]) /
                        ports_size(tried[i]));
    }
    float *cycles = add_guess(guesses);
    for (uint32_t form = 0; form < form_count && mapping->width > 0; form++)
        cycles[form] = (float)(slack * mapping->of[form].slots / mapping->width);
}

/* Forms that are slower alone than their ports allow have a limit of their own. The groups that
 * lose the most cycles that way go first. */
static void guess_from_times_alone(Guesses *guesses)
{
    const ResourceProblem *problem = guesses->problem;
    const uint32_t *group_of = problem->levels[0].block_of;
    double *lost = allocate(problem->levels[0].count + 1, sizeof *lost);
    for (uint32_t form = 0; form < problem->form_count; form++)
        if (group_of[form] != NO_BLOCK &&
            problem->bound_alone[form] < unexplained * problem->alone[form])
            lost[group_of[form]] += problem->alone[form] - problem->bound_alone[form];
    for (int i = 0; i < MOST_OWN_GUESSES; i++) {
        uint32_t worst = 0;
        for (uint32_t group = 0; group < problem->levels[0].count; group++)
            worst = lost[group] > lost[worst] ? group : worst;
        if (lost[worst] == 0)
            break;
        lost[worst] = 0;
        float *cycles = add_guess(guesses);
        for (uint32_t form = 0; form < problem->form_count; form++)
            cycles[form] = group_of[form] == worst ? problem->alone[form] : 0;
    }
    free(lost);
}

static void try_guess(void *context, size_t index, unsigned thread)
{
    (void)thread;
    const Guesses *guesses = context;
    Guess *guess = &guesses->items[index];
    if (guess->is_fresh)
        return;
    memcpy(guess->fitted, guess->cycles, guesses->problem->form_count * sizeof(float));
    guess->gain = resource_try(guesses->problem, guess->fitted);
    guess->is_fresh = true;
}

static int by_gain(const void *left, const void *right)
{
    const Guess *a = left, *b = right;
    return (a->gain < b->gain) - (a->gain > b->gain);
}

/* A guess seldom gains from other resources being added, so only the most promising ones are tried
 * again, until one of those comes out best. */
static const Guess *best_guess(Guesses *guesses, unsigned threads)
{
    enum { AT_ONCE = 4 };
    for (size_t i = 0; i < guesses->count; i++)
        guesses->items[i].is_fresh = false;
    do {
        size_t count =
            isinf(guesses->items[0].gain) || guesses->count < AT_ONCE ? guesses->count : AT_ONCE;
        parallel_for(count, threads, try_guess, guesses);
        /* Insertion keeps equal gains in their order, whatever the C library. */
        for (size_t i = 1; i < guesses->count; i++) {
            Guess guess = guesses->items[i];
            size_t at = i;
            for (; at > 0 && by_gain(&guesses->items[at - 1], &guess) > 0; at--)
                guesses->items[at] = guesses->items[at - 1];
            guesses->items[at] = guess;
        }
    } while (!guesses->items[0].is_fresh);
    return &guesses->items[0];
}

static void add_resources(Mapping *mapping, ResourceProblem *problem, const Counts *counts,
                          const SearchSettings *settings, bool shared)
{
    Guesses guesses = {problem};
    if (!settings->pins && shared) {
        guess_from_floods(&guesses, counts);
        guess_from_ports(&guesses, mapping);
    }
    guess_from_times_alone(&guesses);
    while (guesses.count && problem->resource_count < MAX_RESOURCES - (shared ? 4 : 0)) {
        const Guess *best = best_guess(&guesses, settings->threads);
        if (best->gain <= settings->weights.resource_gain * resource_error(problem))
            break;
        add_resource(mapping);
        resource_adopt(problem, best->fitted);
    }
    for (size_t i = 0; i < guesses.count; i++) {
        free(guesses.items[i].cycles);
        free(guesses.items[i].fitted);
    }
    free(guesses.items);
}

void resources_fit(Mapping *mapping, const Measurements *measurements, const Counts *counts,
                   const bool *final, const SearchSettings *settings)
{
    ResourceProblem problem =
        resource_problem_new(mapping, measurements, counts->leader_of, final, &settings->weights);
    resource_assume_own_limits(&problem, true);
    resource_refit(&problem, 0);
    add_resources(mapping, &problem, counts, settings, true);
    resource_assume_own_limits(&problem, false);
    add_resources(mapping, &problem, counts, settings, false);
    for (unsigned level = 0; level < BLOCK_LEVELS; level++)
        resource_refit(&problem, level);
    for (uint32_t r = 0; r < problem.resource_count; r++)
        for (uint32_t form = 0; form < problem.form_count; form++)
            if (!final[form])
                mapping->of[form].resources[r] = resource_round(problem.cycles[r][form]);
    resource_problem_free(&problem);
}
