#include "search/search.h"

#include <math.h>

#include "base/clock.h"
#include "base/memory.h"
#include "model/canonical.h"
#include "search/consensus.h"
#include "search/ensemble.h"
#include "search/origin.h"
#include "search/support.h"

/* Work is counted in about a processor cycle's worth. */
static const double work_per_mix = 1.1e7, work_per_second = 2.5e9, longest_step = 3e9;

/* The shares of the work at which the first two stages end. */
static const double explored = 0.6, conferred = 0.8;

static const double stuck_nats_per_mix = 0.06; /* by which a run trails the best */
static const double ample_evidence = 80;       /* mixes that hold each form */

enum { STEPS = 60, MAX_OPINIONS = 128 };

typedef struct {
    const Measurements *measurements;
    const SearchSettings *settings;
    Names *forms;
    Problem *problem;
    Ensemble *ensemble;
    Random random;
    double work, started;
    double share; /* of the work that is done */
    bool stopped;
} Search;

static double between(double from, double to, double share)
{
    return from * pow(to / from, share);
}

/* Does one step, unless the search has reached the share `until`. */
static bool step(Search *search, Climate climate, double until)
{
    const SearchSettings *settings = search->settings;
    Ensemble *ensemble = search->ensemble;
    if (search->share >= until || search->stopped)
        return false;
    double work = fmin(search->work / STEPS, longest_step);
    ensemble_step(ensemble, climate, work);
    search->share = settings->seconds > 0 ? (clock_seconds() - search->started) / settings->seconds
                                          : search->share + work / search->work;
    SearchStatus status = {fmin(search->share, 1), 100 * ensemble->chains[0]->error};
    search->stopped = settings->go_on && !settings->go_on(settings->context, &status);
    return true;
}

/* Where the model fits less well than measurements repeat, extra µops can mimic what it lacks, and
 * with many mixes that would outweigh any fixed price. */
static double thrift(double evidence, double error)
{
    double misfit = fmin(fmax(error / 0.012 - 1, 0), 1);
    return fmin(0.4 * sqrt(evidence), 2.4) + misfit * fmin(fmax(0.2 * (evidence - 30), 0), 9);
}

/* From age 0 to 1, the loss narrows to the error that is left and the shaking dies down. Fractions
 * come late, since they would paper over a wrong machine. */
static Climate climate_at(const Search *search, double age)
{
    double error = fmax(search->ensemble->chains[0]->error, 0.002);
    return (Climate){.tolerance = error * between(2, 1, age),
                     .trust = between(6, 3.5, age),
                     .temperature = 1,
                     .shake = 0.4 * (1 - age),
                     .thrift = thrift(search->problem->evidence, error),
                     .leaping = age > 0.15 ? 0.3 : 0,
                     .fine = age > 0.6};
}

/* Independent runs, of which the worse half drop out early. An even number keeps threads busy. */
static void explore(Search *search, double first_age)
{
    double pairs = search->ensemble->count / 2.0, age;
    do {
        double share = fmin(search->share / explored, 1);
        ensemble_cull(search->ensemble, 2 * lround(between(pairs, pairs / 2, fmin(2 * share, 1))));
        age = first_age + (1 - first_age) * share;
    } while (step(search, climate_at(search, age), explored));
}

/* Runs that got stuck give way to copies of good ones. If measurements are few, the mappings that
 * the runs then pass through vote on further mixes. */
static void confer(Search *search)
{
    Ensemble *ensemble = search->ensemble;
    double mixes = (double)search->measurements->count;
    double wanted = mixes * (ample_evidence / search->problem->evidence - 1);
    Mapping *opinions[MAX_OPINIONS];
    size_t count = 0;
    for (Climate climate = climate_at(search, 1); step(search, climate, conferred);) {
        ensemble_breed(ensemble, stuck_nats_per_mix * mixes);
        for (uint32_t i = 0; i < ensemble->count && wanted >= 1; i++, count++) {
            if (count >= MAX_OPINIONS)
                mapping_free(opinions[count % MAX_OPINIONS]);
            opinions[count % MAX_OPINIONS] = chain_mapping(ensemble->chains[i], search->forms);
        }
    }
    count = count < MAX_OPINIONS ? count : MAX_OPINIONS;
    if (count && !search->stopped) {
        Measurements *consensus =
            consensus_mixes(search->measurements, opinions, count, (size_t)wanted, &search->random);
        problem_add(search->problem, consensus);
        ensemble_refit(ensemble);
        measurements_free(consensus);
    }
    for (size_t i = 0; i < count; i++)
        mapping_free(opinions[i]);
}

/* All go on from the best, and cool down. One of them tries to do without the width. */
static void polish(Search *search)
{
    Ensemble *ensemble = search->ensemble;
    double from = search->share;
    Climate climate = climate_at(search, 1);
    while (search->share < 1 && !search->stopped) {
        ensemble_breed(ensemble, 0);
        if (!search->problem->width_pinned)
            chain_drop_width(ensemble->chains[ensemble->count - 1]);
        climate.temperature = fmax(0, 1 - 1.3 * (search->share - from) / (1 - from));
        step(search, climate, 1);
    }
}

/* Few mixes get more work each, since they leave more open. */
static double budget(const Search *search, double novelty)
{
    const SearchSettings *settings = search->settings;
    if (settings->seconds > 0)
        return settings->seconds * work_per_second * fmin(settings->threads, 8);
    double mixes = (double)search->measurements->count;
    return settings->effort * work_per_mix * fmin(fmax(mixes, 8000), 4 * mixes) *
           (0.1 + 0.9 * novelty);
}

/* Eight at the usual work for each mix. More work goes half into more runs, half into longer. */
static uint32_t count_runs(const Search *search)
{
    double plenty = search->work / (work_per_mix * (double)search->measurements->count);
    return 2 * lround(fmin(fmax(4 * sqrt(plenty), 2), 32));
}

SearchResult search_mapping(const Measurements *measurements, const SearchSettings *settings)
{
    Search search = {measurements, settings, origin_forms(measurements, settings),
                     .random = random_stream(settings->seed, 0), .started = clock_seconds()};
    search.problem = origin_problem(measurements, search.forms, settings);
    double novelty = origin_novelty(measurements, settings);
    search.work = budget(&search, novelty);
    uint32_t run_count = count_runs(&search);
    search.ensemble =
        ensemble_new(search.problem, 2 * run_count, &search.random, settings->threads);
    for (uint32_t i = 0; i < search.ensemble->count; i++)
        origin_chain(search.ensemble->chains[i], search.forms, settings);

    explore(&search, 0.7 * (1 - novelty));
    Mapping **runs = allocate(run_count, sizeof(Mapping *));
    for (uint32_t run = 0; run < run_count; run++)
        runs[run] = chain_mapping(search.ensemble->chains[run], search.forms);
    confer(&search);
    polish(&search);

    SearchResult result = {chain_mapping(search.ensemble->chains[0], search.forms)};
    if (!settings->start && !settings->pins)
        mapping_canonicalize(result.mapping);
    result.agreement = support_agreement(result.mapping, runs, run_count, settings->threads);
    origin_restore(result.mapping, search.problem, settings);

    for (uint32_t run = 0; run < run_count; run++)
        mapping_free(runs[run]);
    free(runs);
    ensemble_free(search.ensemble);
    problem_free(search.problem);
    names_free(search.forms);
    return result;
}
