#include "search/ensemble.h"

#include <math.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "search/anneal.h"

typedef struct {
    Ensemble *ensemble;
    Climate climate;
    double work; /* for each chain */
} Step;

Ensemble *ensemble_new(const Problem *problem, uint32_t count, Random *random, unsigned threads)
{
    Ensemble *ensemble = allocate(1, sizeof *ensemble);
    *ensemble = (Ensemble){problem, allocate(count, sizeof(Chain *)), count,
                           threads < count ? threads : count};
    for (uint32_t i = 0; i < count; i++)
        ensemble->chains[i] = chain_new(problem, random_stream(random_next(random), i));
    ensemble->fits = allocate(ensemble->threads, sizeof(Fit *));
    for (unsigned thread = 0; thread < ensemble->threads; thread++)
        ensemble->fits[thread] = fit_new(problem, scanner(0));
    return ensemble;
}

void ensemble_free(Ensemble *ensemble)
{
    ensemble_cull(ensemble, 0);
    for (unsigned thread = 0; thread < ensemble->threads; thread++)
        fit_free(ensemble->fits[thread]);
    free(ensemble->fits);
    free(ensemble->chains);
    free(ensemble);
}

void ensemble_refit(Ensemble *ensemble)
{
    for (unsigned thread = 0; thread < ensemble->threads; thread++) {
        fit_free(ensemble->fits[thread]);
        ensemble->fits[thread] = fit_new(ensemble->problem, scanner(0));
    }
}

static void step_chain(void *context, size_t index, unsigned thread)
{
    const Step *step = context;
    Chain *chain = step->ensemble->chains[index];
    Fit *fit = step->ensemble->fits[thread];
    fit->climate = step->climate;
    anneal(fit, chain, step->work);
}

void ensemble_step(Ensemble *ensemble, Climate climate, double work)
{
    Step step = {ensemble, climate, work / ensemble->count};
    Chain **chains = ensemble->chains;
    parallel_for(ensemble->count, ensemble->threads, step_chain, &step);
    for (uint32_t i = 1; i < ensemble->count; i++) {
        Chain *chain = chains[i];
        uint32_t rank = i;
        for (; rank > 0 && chains[rank - 1]->cost > chain->cost; rank--)
            chains[rank] = chains[rank - 1];
        chains[rank] = chain;
    }
}

void ensemble_cull(Ensemble *ensemble, uint32_t count)
{
    while (ensemble->count > count)
        chain_free(ensemble->chains[--ensemble->count]);
}

void ensemble_breed(Ensemble *ensemble, double margin)
{
    uint32_t parents = 1;
    while (parents < ensemble->count &&
           ensemble->chains[parents]->cost - ensemble->chains[0]->cost < margin)
        parents++;
    for (uint32_t i = parents; i < ensemble->count; i++)
        chain_assign(ensemble->chains[i], ensemble->chains[i % parents]);
}
