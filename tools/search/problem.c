#include "search/problem.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "search/tune.h"

static const double disturbed_weight = 0.25;

/* Floats must hold any load over these cycles. */
static float bounded(double cycles)
{
    return (float)fmin(fmax(cycles, 1e-6), 1e9);
}

static void index_uses(Problem *problem, uint32_t part_count)
{
    uint32_t *first = problem->first_use;
    memset(first, 0, (problem->form_count + 1) * sizeof *first);
    for (uint32_t i = 0; i < part_count; i++)
        first[problem->parts[i].form]++;
    for (uint32_t form = 0; form < problem->form_count; form++)
        first[form + 1] += first[form];
    problem->uses = reallocate(problem->uses, part_count, sizeof *problem->uses);
    for (uint32_t s = problem->sample_count; s-- > 0;)
        for (uint32_t i = 0; i < problem->samples[s].part_count; i++)
            problem->uses[--first[problem->parts[problem->samples[s].first_part + i].form]] = s;
}

void problem_add(Problem *problem, const Measurements *measurements, double weight)
{
    uint32_t used = problem->first_use[problem->form_count], part_count = used;
    for (size_t i = 0; i < measurements->count; i++)
        part_count += measurements->rows[i].mix.term_count;
    problem->parts = reallocate(problem->parts, part_count, sizeof(Part));
    problem->samples =
        reallocate(problem->samples, problem->sample_count + measurements->count, sizeof(Sample));
    for (size_t i = 0; i < measurements->count; i++) {
        const Measurement *row = &measurements->rows[i];
        problem->samples[problem->sample_count++] =
            (Sample){used, row->mix.term_count, 1 / bounded(row->cycles),
                     (float)(weight * (row->disturbed ? disturbed_weight : 1) *
                             (row->mix.term_count == 1 ? TUNE(SINGLE, 1) : 1))};
        for (size_t t = 0; t < row->mix.term_count; t++)
            problem->parts[used++] = (Part){row->mix.terms[t].form, (float)row->mix.terms[t].count};
    }
    Random random = {0};
    random_shuffle(&random, problem->samples, problem->sample_count, sizeof(Sample));
    index_uses(problem, part_count);
}

static float time_alone(const Problem *problem, uint32_t form)
{
    float least = INFINITY;
    for (uint32_t use = problem->first_use[form]; use < problem->first_use[form + 1]; use++) {
        const Sample *sample = &problem->samples[problem->uses[use]];
        const Part *part = &problem->parts[sample->first_part];
        while (part->form != form)
            part++;
        float cycles = 1 / (sample->per_cycle * part->count);
        if (sample->part_count == 1)
            return cycles;
        least = fminf(least, cycles);
    }
    return isinf(least) ? 1 : least;
}

Problem *problem_new(const Measurements *measurements, const Names *forms,
                     const uint32_t *representatives)
{
    Problem *problem = allocate(1, sizeof *problem);
    uint32_t count = problem->form_count = names_count(forms);
    problem->first_use = allocate(count + 1, sizeof *problem->first_use);
    problem->pins = allocate(count, sizeof *problem->pins);
    problem_add(problem, measurements, 1);

    problem->alone = allocate(count, sizeof *problem->alone);
    for (uint32_t form = 0; form < count; form++)
        problem->alone[form] = time_alone(problem, form);
    problem->kinship = kinship_new(forms, problem->alone, representatives);

    size_t most = count + (MAX_CLASSES + 1) * RECIPE_UOPS;
    problem->log_factorial = allocate(most, sizeof(float));
    double sum = 0;
    for (size_t n = 1; n < most; n++)
        problem->log_factorial[n] = (float)(sum += log((double)n));
    return problem;
}

void problem_free(Problem *problem)
{
    free(problem->samples);
    free(problem->parts);
    free(problem->first_use);
    free(problem->uses);
    free(problem->alone);
    free(problem->pins);
    kinship_free(&problem->kinship);
    free(problem->log_factorial);
    free(problem);
}
