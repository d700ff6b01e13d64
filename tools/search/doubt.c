#include "search/doubt.h"

#include <math.h>
#include <stdio.h>

#include "base/memory.h"

/* An alternative is up to three of the candidate's commonest kinds of µop. */
enum { KINDS = 18, MOST_ALTERNATIVES = (KINDS + 1) * (KINDS + 2) * (KINDS + 3) / 6 };

static const double NOISE = 0.02, OUTLIERS = 0.01, OWN_PRIOR = 1e-3;

typedef struct {
    Ports ports;
    double weight;
} Kind;

static int heaviest_first(const void *left, const void *right)
{
    const Kind *a = left, *b = right;
    return a->weight != b->weight ? (a->weight < b->weight) - (a->weight > b->weight)
                                  : (a->ports > b->ports) - (a->ports < b->ports);
}

/* Weights sum to 1. They follow the root of a kind's use, since rare ones are found late. */
static Kind *common_kinds(const Mapping *mapping, size_t *count)
{
    size_t capacity = 1;
    Kind *kinds = allocate(capacity, sizeof *kinds);
    *count = 0;
    for (const Decomposition *of = mapping->of; of < mapping->of + names_count(mapping->forms);
         of++) {
        for (size_t i = 0; i < of->uop_count; i++) {
            size_t at = 0;
            while (at < *count && kinds[at].ports != of->uops[i].ports)
                at++;
            *count += at == *count;
            kinds = grow(kinds, &capacity, *count, sizeof *kinds);
            kinds[at] = (Kind){of->uops[i].ports, kinds[at].weight + 1};
        }
    }
    qsort(kinds, *count, sizeof *kinds, heaviest_first);
    *count = *count < KINDS ? *count : KINDS;
    double total = 0;
    for (size_t i = 0; i < *count; i++)
        total += sqrt(kinds[i].weight);
    for (size_t i = 0; i < *count; i++)
        kinds[i].weight = sqrt(kinds[i].weight) / total;
    return kinds;
}

/* `picks` rise, and `count` stands for none. Returns the chance of drawing them in any order. */
static double add_alternative(Mapping *mapping, const Kind *kinds, size_t count,
                              const size_t picks[3])
{
    char name[32]; /* with a blank, which no form has */
    snprintf(name, sizeof name, "? %u", names_count(mapping->forms));
    Decomposition *alternative = mapping_add_form(mapping, name);
    alternative->slots = 1;
    double chance = 1;
    for (unsigned i = 0, alike = 0; i < 3 && picks[i] < count; i++) {
        alike = i > 0 && picks[i] == picks[i - 1] ? alike + 1 : 1;
        decomposition_add(alternative, kinds[picks[i]].ports, 1);
        chance *= kinds[picks[i]].weight * (i + 1) / alike;
    }
    return chance;
}

static size_t add_alternatives(Mapping *mapping, double *priors)
{
    size_t count, added = 0;
    Kind *kinds = common_kinds(mapping, &count);
    for (size_t a = 0; a < count; a++)
        for (size_t b = a; b <= count; b++)
            for (size_t c = b; c <= count; c++)
                priors[added++] = add_alternative(mapping, kinds, count, (size_t[]){a, b, c});
    free(kinds);
    return added;
}

static double cycles_with(Doubts *doubts, const Mix *mix, uint32_t form, uint32_t stand_in)
{
    mix_clear(&doubts->mix);
    for (const Term *term = mix->terms; term < mix->terms + mix->term_count; term++)
        mix_add(&doubts->mix, term->form == form ? stand_in : term->form, term->count);
    return simulator_cycles(doubts->simulator, &doubts->mix);
}

static bool holds(const Mix *mix, uint32_t form)
{
    for (size_t i = 0; i < mix->term_count; i++)
        if (mix->terms[i].form == form)
            return true;
    return false;
}

static double log_likelihood(double predicted, double measured)
{
    double misses = fabs(log(fmax(predicted, 1e-9) / measured)) / NOISE;
    return log(exp(-misses * misses / 2) + OUTLIERS / (1 + misses / 5));
}

/* Evenly spaced draws, so that every alternative gets its share and no more. */
static void draw_guesses(uint32_t *guesses, const uint32_t *options, double *logs, size_t count,
                         Random *random)
{
    double most = -INFINITY, total = 0, passed = -random_unit(random);
    for (size_t i = 0; i < count; i++)
        most = fmax(most, logs[i]);
    for (size_t i = 0; i < count; i++)
        total += exp(logs[i] - most);
    for (size_t i = 0, drawn = 0; i < count; i++) {
        passed += GUESSES * exp(logs[i] - most) / total;
        while (drawn < GUESSES && ((double)drawn < passed || i + 1 == count))
            guesses[drawn++] = options[i];
    }
}

/* Takes the candidate's word for all other forms. Its word for this one is the last option. */
static void guess(Doubts *doubts, const Measurements *measurements, uint32_t form,
                  const double *priors, size_t count, Random *random)
{
    uint32_t options[MOST_ALTERNATIVES];
    double logs[MOST_ALTERNATIVES];
    for (size_t i = 0; i <= count; i++) {
        options[i] = i < count ? names_count(measurements->forms) + (uint32_t)i : form;
        logs[i] = log(i < count ? priors[i] : OWN_PRIOR);
    }
    for (const Measurement *row = measurements->rows;
         row < measurements->rows + measurements->count; row++)
        if (holds(&row->mix, form))
            for (size_t i = 0; i <= count; i++)
                logs[i] +=
                    log_likelihood(cycles_with(doubts, &row->mix, form, options[i]), row->cycles);
    draw_guesses(doubts->guesses[form], options, logs, count + 1, random);
}

Doubts doubts_new(const Mapping *candidate, const Measurements *measurements, Random *random)
{
    uint32_t form_count = names_count(measurements->forms);
    Doubts doubts = {mapping_new(), .guesses = allocate(form_count, sizeof *doubts.guesses)};
    doubts.mapping->width = candidate->width;
    for (uint32_t form = 0; form < form_count; form++) {
        const char *name = names_get(measurements->forms, form);
        decomposition_assign(mapping_add_form(doubts.mapping, name),
                             &candidate->of[names_find(candidate->forms, name)]);
    }
    double priors[MOST_ALTERNATIVES];
    size_t count = add_alternatives(doubts.mapping, priors);
    doubts.simulator = simulator_new(doubts.mapping);
    for (uint32_t form = 0; form < form_count; form++)
        guess(&doubts, measurements, form, priors, count, random);
    return doubts;
}

void doubts_free(Doubts *doubts)
{
    simulator_free(doubts->simulator);
    mapping_free(doubts->mapping);
    free(doubts->guesses);
    mix_free(&doubts->mix);
}

void doubts_predict(Doubts *doubts, const Mix *mix, uint32_t form, double cycles[GUESSES])
{
    const uint32_t *guesses = doubts->guesses[form];
    for (size_t i = 0; i < GUESSES; i++)
        cycles[i] = i > 0 && guesses[i] == guesses[i - 1]
                        ? cycles[i - 1]
                        : cycles_with(doubts, mix, form, guesses[i]);
}
