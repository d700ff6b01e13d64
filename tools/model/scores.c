#include "model/scores.h"

#include <math.h>
#include <stdbool.h>

#include "base/memory.h"
#include "base/statistics.h"

static double correlation(const double *x, const double *y, size_t count)
{
    bool x_varies = false, y_varies = false;
    double x_mean = 0, y_mean = 0;
    for (size_t i = 0; i < count; i++) {
        x_mean += x[i] / (double)count;
        y_mean += y[i] / (double)count;
        x_varies |= x[i] != x[0];
        y_varies |= y[i] != y[0];
    }
    if (!x_varies || !y_varies)
        return NAN;
    double xy = 0, xx = 0, yy = 0;
    for (size_t i = 0; i < count; i++) {
        xy += (x[i] - x_mean) * (y[i] - y_mean);
        xx += (x[i] - x_mean) * (x[i] - x_mean);
        yy += (y[i] - y_mean) * (y[i] - y_mean);
    }
    return xy / (sqrt(xx) * sqrt(yy));
}

typedef struct {
    double value;
    size_t position;
} Ranked;

static int by_value(const void *a, const void *b)
{
    double x = ((const Ranked *)a)->value, y = ((const Ranked *)b)->value;
    return (x > y) - (x < y);
}

static void replace_by_ranks(double *values, size_t count)
{
    Ranked *sorted = allocate(count, sizeof *sorted);
    for (size_t i = 0; i < count; i++)
        sorted[i] = (Ranked){values[i], i};
    qsort(sorted, count, sizeof *sorted, by_value);
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && sorted[end].value == sorted[first].value;)
            end++;
        for (size_t i = first; i < end; i++)
            values[sorted[i].position] = (double)(first + end + 1) / 2;
    }
    free(sorted);
}

Score score_outcomes(const Outcome *outcomes, size_t count)
{
    double *measured = allocate(count, sizeof *measured);
    double *predicted = allocate(count, sizeof *predicted);
    double *errors = allocate(count, sizeof *errors), sum = 0;
    for (size_t i = 0; i < count; i++) {
        measured[i] = outcomes[i].measured;
        predicted[i] = outcomes[i].predicted;
        errors[i] = fabs(predicted[i] - measured[i]) / measured[i];
        sum += errors[i];
    }
    Score score = {count, count ? 100 * sum / (double)count : NAN};
    score.median = count ? 100 * median(errors, count) : NAN;
    score.pearson = correlation(measured, predicted, count);
    replace_by_ranks(measured, count);
    replace_by_ranks(predicted, count);
    score.spearman = correlation(measured, predicted, count);
    free(errors);
    free(measured);
    free(predicted);
    return score;
}
