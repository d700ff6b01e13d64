#include "paper/population.h"

#include <math.h>

#include "base/memory.h"

#define FITNESS_SPAN 1000

/* Errors that differ by less come from rounding, which scaling would blow up to the whole span. */
#define ROUNDING 1e-12

typedef struct {
    double least, most;
} Range;

static Range widen(Range range, double value)
{
    return (Range){fmin(range.least, value), fmax(range.most, value)};
}

static double scale(Range range, double value)
{
    double span = range.most - range.least;
    return span > ROUNDING && isfinite(span) ? FITNESS_SPAN * ((value - range.least) / span) : 0;
}

static int by_fitness(const void *a, const void *b)
{
    const Individual *x = a, *y = b;
    if (x->fitness != y->fitness)
        return x->fitness < y->fitness ? -1 : 1;
    if (x->error != y->error)
        return x->error < y->error ? -1 : 1;
    return (x->place > y->place) - (x->place < y->place);
}

void population_select(Population *population, size_t survivors)
{
    Individual *members = population->members;
    Range errors = {INFINITY, -INFINITY}, volumes = errors;
    size_t count = 0;
    for (size_t i = 0; i < population->count; i++) {
        if (!members[i].genome)
            continue;
        errors = widen(errors, members[i].error);
        volumes = widen(volumes, members[i].volume);
        members[count++] = members[i];
    }
    for (size_t i = 0; i < count; i++) {
        members[i].fitness = scale(errors, members[i].error) + scale(volumes, members[i].volume);
        members[i].place = i;
    }
    qsort(members, count, sizeof *members, by_fitness);
    for (; count > survivors; count--)
        free(members[count - 1].genome);
    population->count = count;
}

bool population_converged(const Population *population)
{
    const Individual *best = population->members, *worst = best + population->count - 1;
    return worst->fitness - best->fitness <= FITNESS_SPAN * ROUNDING;
}

static int by_genome(const void *a, const void *b, void *species)
{
    const Individual *x = a, *y = b;
    int order = genome_compare(species, x->genome, y->genome);
    return order ? order : by_fitness(x, y);
}

void population_drop_twins(Population *population, const Species *species)
{
    Individual *members = population->members;
    Species context = *species;
    qsort_r(members, population->count, sizeof *members, by_genome, &context);
    size_t kept = 1;
    for (size_t i = 1; i < population->count; i++) {
        if (genome_compare(species, members[kept - 1].genome, members[i].genome) == 0)
            free(members[i].genome);
        else
            members[kept++] = members[i];
    }
    population->count = kept;
    qsort(members, kept, sizeof *members, by_fitness);
}

void population_free(Population *population)
{
    for (size_t i = 0; i < population->count; i++)
        free(population->members[i].genome);
    free(population->members);
}
