#include "search/search.h"

#include <math.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/memory.h"
#include "search/canonical.h"
#include "search/compare.h"
#include "search/consensus.h"
#include "search/ensemble.h"
#include "search/origin.h"
#include "search/prior.h"
#include "search/tune.h"

typedef struct {
    const SearchSettings *settings;
    Names *forms;
    Problem *problem;
    Random random;
    double work, started;
    double share; /* of the work that is done */
    bool stopped;
} Search;

static double between(double from, double to, double share)
{
    return from * pow(to / from, share);
}

/* Does one step that ends at `until` or before. False if the search is past that already. */
static bool step(Search *search, Ensemble *ensemble, Climate climate, double until)
{
    const SearchSettings *settings = search->settings;
    if (search->share >= until || search->stopped)
        return false;
    double work = fmin(search->work / TUNE(STEPS, 60), 4e8 * ensemble->count);
    if (settings->seconds > 0)
        work = fmin(settings->seconds * 2e7, 4e8 * ensemble->count);
    ensemble_step(ensemble, climate, work);
    search->share = settings->seconds > 0 ? (clock_seconds() - search->started) / settings->seconds
                                          : search->share + work / search->work;
    SearchStatus status = {fmin(search->share, 1), 100 * ensemble->chains[0]->error};
    if (TUNE(TRACE, 0)) {
        fprintf(stderr, "%.2f tol %.3f:", search->share, climate.tolerance);
        for (uint32_t i = 0; i < ensemble->count && i < 4; i++) {
            Chain *c = ensemble->chains[i];
            Lanes lanes;
            lanes_build(&lanes, &c->kinds, c->width);
            fprintf(stderr, " | %.0f e%.2f w%g p%d k%d l%d c%d", c->cost, 100 * c->error, c->width,
                    ports_size(kinds_ports(&c->kinds)), c->kinds.count, lanes.count,
                    c->class_count);
        }
        fputc('\n', stderr);
    }
    search->stopped = settings->go_on && !settings->go_on(settings->context, &status);
    return true;
}

static Climate climate_at(const Ensemble *ensemble, double age)
{
    double error = fmax(ensemble->chains[0]->error, 0.002);
    return (Climate){.tolerance = error * between(TUNE(TOL0, 2), TUNE(TOL1, 1), age),
                     .trust = between(TUNE(TRUST0, 6), TUNE(TRUST1, 3.5), age),
                     .temperature = 1,
                     .shake = TUNE(SHAKE, 0.4) * (1 - age),
                     .leaping = age > TUNE(LEAPFROM, 0.15) ? TUNE(LEAP, 0.3) : 0,
                     .fine = age > TUNE(FINE, 0.6)};
}

static void explore(Search *search, Ensemble *ensemble, double first_age, double until)
{
    uint32_t first_count = ensemble->count;
    double age;
    do {
        double share = search->share / until;
        ensemble_cull(ensemble,
                      2 * lround(between(first_count, first_count / 2.0, fmin(1, share * 2)) / 2));
        age = first_age + (1 - first_age) * share;
    } while (step(search, ensemble, climate_at(ensemble, age), until));
}

static void confer(Search *search, Ensemble *ensemble, const Measurements *measurements,
                   double until)
{
    Mapping **opinions = NULL;
    size_t count = 0, capacity = 0;
    Climate climate = climate_at(ensemble, 1);
    climate.leaping = TUNE(CLEAP, 0.3);
    double margin = TUNE(MARGINC, 0.06) * measurements->count;
    climate.temperature = TUNE(CTEMP, 1);
    while (step(search, ensemble, climate, until)) {
        ensemble_breed(ensemble, margin);
        opinions = grow(opinions, &capacity, count + ensemble->count, sizeof(Mapping *));
        for (uint32_t i = 0; i < ensemble->count; i++)
            opinions[count++] = chain_mapping(ensemble->chains[i], search->forms);
    }
    double wanted = (TUNE(PSEUDO, 80) / search->problem->evidence - 1) * measurements->count;
    if (count && wanted > 1) {
        Measurements *consensus =
            consensus_mixes(measurements, opinions, count, wanted, &search->random);
        problem_add(search->problem, consensus, TUNE(PWEIGHT, 1));
        ensemble_refit(ensemble);
        measurements_free(consensus);
    }
    for (size_t i = 0; i < count; i++)
        mapping_free(opinions[i]);
    free(opinions);
}

static void polish(Search *search, Ensemble *ensemble)
{
    double from = search->share;
    Climate climate = climate_at(ensemble, 1);
    do {
        ensemble_breed(ensemble, 0);
        climate.temperature = fmax(0, 1 - 1.3 * (search->share - from) / (1 - from));
    } while (step(search, ensemble, climate, 1));
}

static double *find_agreement(const Mapping *mapping, Mapping **runs, uint32_t run_count)
{
    uint32_t form_count = names_count(mapping->forms);
    double *agreement = allocate(form_count, sizeof *agreement);
    for (uint32_t run = 0; run < run_count; run++) {
        Renaming renaming = compare_mappings(mapping, runs[run]);
        mapping_rename_ports(runs[run], &renaming);
        for (uint32_t form = 0; form < form_count; form++)
            agreement[form] += same_uops(&mapping->of[form], &runs[run]->of[form]);
    }
    for (uint32_t form = 0; form < form_count; form++)
        agreement[form] /= run_count;
    return agreement;
}

/* In multiples of the usual work for each mix. Few mixes get more, since they leave more open. */
static double plenty(const Measurements *measurements, const SearchSettings *settings,
                     double novelty)
{
    double scarcity = fmin(fmax(8000.0 / (double)measurements->count, 1), 4);
    return settings->effort * scarcity * (0.1 + 0.9 * novelty);
}

SearchResult search_mapping(const Measurements *measurements, const SearchSettings *settings)
{
    Search search = {settings, origin_forms(measurements, settings), .started = clock_seconds()};
    search.problem = origin_problem(measurements, search.forms, settings);
    search.random = random_stream(settings->seed, 0);
    double novelty = origin_novelty(measurements, settings);
    double scale = plenty(measurements, settings, novelty);
    search.work = scale * 1.1e7 * (double)measurements->count;
    uint32_t run_count = 2 * lround(fmin(fmax(TUNE(RUNS, 4) * sqrt(scale), 2), 32));

    Ensemble *ensemble =
        ensemble_new(search.problem, 2 * run_count, &search.random, settings->threads);
    for (uint32_t i = 0; i < ensemble->count; i++)
        origin_chain(ensemble->chains[i], search.forms, settings);
    explore(&search, ensemble, 0.7 * (1 - novelty), TUNE(EXPLORE, 0.6));

    Mapping **runs = allocate(run_count, sizeof(Mapping *));
    for (uint32_t run = 0; run < run_count; run++)
        runs[run] = chain_mapping(ensemble->chains[run], search.forms);
    confer(&search, ensemble, measurements, TUNE(CONFER, 0.8));
    polish(&search, ensemble);

    SearchResult result = {chain_mapping(ensemble->chains[0], search.forms)};
    if (!settings->start && !settings->pins)
        mapping_canonicalize(result.mapping);
    result.agreement = find_agreement(result.mapping, runs, run_count);

    for (uint32_t run = 0; run < run_count; run++)
        mapping_free(runs[run]);
    free(runs);
    ensemble_free(ensemble);
    problem_free(search.problem);
    names_free(search.forms);
    return result;
}
