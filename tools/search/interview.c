#include "search/interview.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/statistics.h"
#include "search/design.h"
#include "search/doubt.h"

enum {
    ANCHORS = 32,
    MIXES_PER_ANCHOR = 4, /* before any other form is asked about */
    GLIMPSES = 12,        /* random mixes that tell how doubtful a form is */
    FRESH_ATTEMPTS = 30,
    ATTEMPTS = 150,
};

/* Times closer than this cannot be told apart. */
static const double RESOLUTION = 1.035;

/* What candidates say against each other counts less: a rough one may simply be stuck. */
static const double WEIGHT_OF_RIVALRY = 0.2;

typedef struct {
    uint32_t form;
    double doubt;
} Subject;

typedef struct {
    Doubts *by_candidate;
    size_t candidate_count;
    uint32_t anchor_count; /* the first forms are the anchors */
    double *cycles;        /* under every guess of every candidate */
    Random random;
    Mix mix;
} Interview;

static size_t predict(Interview *interview, const uint32_t *list, uint32_t length)
{
    mix_clear(&interview->mix);
    for (uint32_t i = 0; i < length; i++)
        mix_add(&interview->mix, list[i], 1);
    for (size_t c = 0; c < interview->candidate_count; c++)
        doubts_predict(&interview->by_candidate[c], &interview->mix, list[0],
                       interview->cycles + c * GUESSES);
    return interview->candidate_count * GUESSES;
}

/* Sorts the cycles. */
static double entropy(double *cycles, size_t count)
{
    sort_doubles(cycles, count);
    double bits = 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && cycles[end] <= cycles[first] * RESOLUTION)
            end++;
        double share = (double)(end - first) / (double)count;
        bits -= share * log2(share);
    }
    return bits;
}

/* The bits that measuring the list would tell of its first form, less a little for its length. */
static double worth(Interview *interview, const uint32_t *list, uint32_t length)
{
    size_t count = predict(interview, list, length);
    double within = 0;
    for (size_t first = 0; first < count; first += GUESSES)
        within += entropy(interview->cycles + first, GUESSES) / (double)interview->candidate_count;
    return within + WEIGHT_OF_RIVALRY * (entropy(interview->cycles, count) - within) -
           0.01 * length;
}

static uint32_t any_anchor(Interview *interview)
{
    return random_below(&interview->random, interview->anchor_count);
}

static double doubt_of(Interview *interview, uint32_t form)
{
    double doubt = 0;
    for (int glimpse = 0; glimpse < GLIMPSES; glimpse++) {
        uint32_t list[] = {form, any_anchor(interview), 0};
        list[2] = any_anchor(interview);
        size_t count = predict(interview, list, COUNT_OF(list));
        double middle = fmax(median(interview->cycles, count), 1e-9);
        for (size_t i = 0; i < count; i++)
            doubt += fabs(interview->cycles[i] / middle - 1);
    }
    return doubt;
}

static int most_doubtful_first(const void *left, const void *right)
{
    const Subject *a = left, *b = right;
    return a->doubt != b->doubt ? (a->doubt < b->doubt) - (a->doubt > b->doubt)
                                : (a->form > b->form) - (a->form < b->form);
}

/* An anchor, or one more copy of what the list holds before `at`. */
static void fill(Interview *interview, uint32_t *list, uint32_t at)
{
    Random *random = &interview->random;
    list[at] = random_below(random, 2) ? any_anchor(interview) : list[random_below(random, at)];
}

/* Draws the list afresh, or lengthens, shortens or changes it. Returns its length. */
static uint32_t vary(Interview *interview, uint32_t *list, uint32_t length, bool afresh,
                     Sampling sampling)
{
    Random *random = &interview->random;
    uint32_t move = random_below(random, 4);
    if (afresh) {
        length = sampling.shortest + random_below(random, sampling.longest - sampling.shortest + 1);
        for (uint32_t at = 1; at < length; at++)
            fill(interview, list, at);
    } else if (move == 0 && length < sampling.longest) {
        fill(interview, list, length++);
    } else if (length > 1) {
        list[1 + random_below(random, length - 1)] = list[length - 1];
        if (move == 1 && length > sampling.shortest)
            return length - 1;
        fill(interview, list, length - 1);
    }
    return length;
}

static void ask_about(Interview *interview, Plan *plan, uint32_t form, Sampling sampling)
{
    uint32_t *best = allocate(sampling.longest, sizeof *best), best_length = 0;
    uint32_t *list = allocate(sampling.longest, sizeof *list);
    double most = -INFINITY;
    best[0] = form;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        memcpy(list, best, sampling.longest * sizeof *list);
        uint32_t length =
            vary(interview, list, best_length, attempt < FRESH_ATTEMPTS || !best_length, sampling);
        double bits = worth(interview, list, length);
        if (bits > most && plan_would_take(plan, &interview->mix)) {
            most = bits;
            best_length = length;
            memcpy(best, list, length * sizeof *list);
        }
    }
    if (best_length) {
        predict(interview, best, best_length);
        plan_add(plan, &interview->mix);
    }
    free(best);
    free(list);
}

static void ask_the_doubtful(Interview *interview, Plan *plan, size_t count, Sampling sampling)
{
    uint32_t form_count = names_count(plan->forms);
    Subject *subjects = allocate(form_count, sizeof *subjects);
    for (uint32_t form = 0; form < form_count; form++)
        subjects[form] = (Subject){form, doubt_of(interview, form)};
    qsort(subjects, form_count, sizeof *subjects, most_doubtful_first);
    for (size_t i = 0; i < count && form_count; i++)
        ask_about(interview, plan, subjects[i % form_count].form, sampling);
    free(subjects);
}

static size_t mixes_among_anchors(const Measurements *measurements, uint32_t anchor_count)
{
    size_t count = 0;
    for (size_t i = 0; i < measurements->count; i++) {
        const Mix *mix = &measurements->rows[i].mix;
        count += mix->term_count > 1 && mix->terms[mix->term_count - 1].form < anchor_count;
    }
    return count;
}

void plan_add_interview(Plan *plan, size_t count, Mapping *const *candidates,
                        size_t candidate_count, const Measurements *measurements, Sampling sampling)
{
    uint32_t form_count = names_count(plan->forms);
    Interview interview = {allocate(candidate_count, sizeof(Doubts)), candidate_count,
                           form_count < ANCHORS ? form_count : ANCHORS,
                           allocate(candidate_count * GUESSES, sizeof(double)),
                           random_stream(sampling.seed, 1)};
    size_t known = mixes_among_anchors(measurements, interview.anchor_count);
    size_t wanted = (size_t)MIXES_PER_ANCHOR * interview.anchor_count;
    size_t among = known < wanted ? wanted - known : 0;
    among = among < count ? among : count;
    plan_add_disputed(plan, among, candidates, candidate_count, interview.anchor_count, sampling);
    if (among < count) {
        for (size_t c = 0; c < candidate_count; c++)
            interview.by_candidate[c] = doubts_new(candidates[c], measurements, &interview.random);
        ask_the_doubtful(&interview, plan, count - among, sampling);
        for (size_t c = 0; c < candidate_count; c++)
            doubts_free(&interview.by_candidate[c]);
    }
    free(interview.by_candidate);
    free(interview.cycles);
    mix_free(&interview.mix);
}
