#include "model/predictions.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "model/simulator.h"

typedef struct {
    uint64_t length;
    size_t row;
} Entry;

Predictions *predictions_new(void)
{
    Predictions *predictions = allocate(1, sizeof *predictions);
    predictions->measured = measurements_new();
    return predictions;
}

void predictions_free(Predictions *predictions)
{
    for (size_t i = 0; i < predictions->predictor_count; i++) {
        free(predictions->predictors[i].name);
        free(predictions->predictors[i].cycles);
    }
    free(predictions->predictors);
    free(predictions->spread);
    measurements_free(predictions->measured);
    free(predictions);
}

size_t predictions_simulate(Predictions *predictions, const Mapping *mapping, const char *name)
{
    const Measurements *measured = predictions->measured;
    double *cycles = allocate(measured->count, sizeof *cycles);
    Simulator *simulator = simulator_new(mapping);
    Mix mix = {0};
    size_t unknown = 0;
    for (size_t row = 0; row < measured->count; row++) {
        bool known = mix_renumber(&measured->rows[row].mix, measured->forms, mapping->forms, &mix);
        cycles[row] = known ? simulator_cycles(simulator, &mix) : NAN;
        unknown += !known;
    }
    mix_free(&mix);
    simulator_free(simulator);

    size_t others = predictions->predictor_count++;
    Predictor *all = reallocate(predictions->predictors, others + 1, sizeof *all);
    memmove(all + 1, all, others * sizeof *all);
    all[0] = (Predictor){copy_string(name), cycles, measured->count};
    predictions->predictors = all;
    return unknown;
}

static Entry *list_rows(const Measurements *measured)
{
    Entry *entries = allocate(measured->count, sizeof *entries);
    for (size_t row = 0; row < measured->count; row++)
        entries[row] = (Entry){mix_length(&measured->rows[row].mix), row};
    return entries;
}

static Score score_rows(const Measurements *measured, const Predictor *predictor,
                        const Entry *entries, size_t count)
{
    Outcome *outcomes = allocate(count, sizeof *outcomes);
    size_t known = 0;
    for (size_t i = 0; i < count; i++) {
        size_t row = entries[i].row;
        if (!isnan(predictor->cycles[row]))
            outcomes[known++] = (Outcome){measured->rows[row].cycles, predictor->cycles[row]};
    }
    Score score = score_outcomes(outcomes, known);
    free(outcomes);
    return score;
}

Score predictions_score(const Predictions *predictions, const Predictor *predictor)
{
    const Measurements *measured = predictions->measured;
    Entry *entries = list_rows(measured);
    Score score = score_rows(measured, predictor, entries, measured->count);
    free(entries);
    return score;
}

static int by_length_then_row(const void *a, const void *b)
{
    const Entry *x = a, *y = b;
    if (x->length != y->length)
        return x->length < y->length ? -1 : 1;
    return (x->row > y->row) - (x->row < y->row);
}

LengthScore *predictions_by_length(const Predictions *predictions, const Predictor *predictor,
                                   size_t *count)
{
    const Measurements *measured = predictions->measured;
    Entry *entries = list_rows(measured);
    qsort(entries, measured->count, sizeof *entries, by_length_then_row);

    LengthScore *scores = NULL;
    size_t capacity = 0;
    *count = 0;
    for (size_t first = 0, end = 0; first < measured->count; first = end) {
        while (end < measured->count && entries[end].length == entries[first].length)
            end++;
        scores = grow(scores, &capacity, *count + 1, sizeof *scores);
        scores[(*count)++] = (LengthScore){
            entries[first].length, score_rows(measured, predictor, entries + first, end - first)};
    }
    free(entries);
    return scores;
}
