/* How well a chain's mapping fits the samples, kept up to date while the chain moves, and the
 * means to judge a move by as few samples as possible. */
#pragma once

#include "search/chain.h"

enum { BATCH = 16, BATCH_QUADS = BATCH / 4 };

/* How readily moves are taken. */
typedef struct {
    double tolerance;   /* the relative error beyond which a mix's loss grows only slowly */
    double trust;       /* nats per unit of loss */
    double temperature; /* 1 samples the posterior, 0 only descends */
    double shake;       /* further temperature for moves that touch many samples */
    bool fine;          /* whether slots and the width may be fractions */
} Climate;

/* Some samples that a move touches. Places past the last have no weight. */
typedef struct {
    Quad scale[BATCH_QUADS]; /* turns predicted cycles into their ratio to the measured ones */
    Quad weight[BATCH_QUADS];
    Quad loss[BATCH_QUADS], trial_loss[BATCH_QUADS];
    uint32_t samples[BATCH], count;
} Batch;

typedef struct {
    Chain *chain;
    Climate climate;
    double work; /* counted in about a processor cycle's worth */
    Lanes lanes;
    Quad *loads, *trial_loads; /* by class */
    float *losses;             /* by sample */
    float over, under;         /* the loss's slopes */

    /* The forms that a move changes, and the draw of their samples. */
    uint32_t *forms, form_count;
    uint32_t use_count; /* of all those forms: at least the number of their samples */
    uint32_t *waiting, waiting_count, turn, round, offset;
    uint32_t *drawn_in, draw; /* by sample, the last draw that took it */
    Batch *batches;
    uint32_t batch_count;

    Quad *scratch;
    size_t scratch_capacity;
} Fit;

/* The running comparison of a move with the present state. */
typedef struct {
    float allowance; /* the added loss up to which the move is taken */
    float sum, squares;
    uint32_t seen;
} Verdict;

/* A fit serves one thread, and any chain of the problem: set `chain`, then refresh. */
Fit *fit_new(const Problem *problem);
void fit_free(Fit *fit);

/* Recomputes everything from the chain, sets its error and returns its total loss. */
double fit_refresh(Fit *fit);

static inline Quad *fit_load(const Fit *fit, uint32_t class)
{
    return fit->loads + (size_t) class * fit->lanes.quads;
}

/* Begins to draw the samples that hold any of fit->forms, in an order that is fair to them all. */
void fit_begin_draw(Fit *fit);

/* Appends the next batch to fit->batches; NULL when all are drawn. */
Batch *fit_draw(Fit *fit);

/* Sets the batch's trial losses from loads by class. */
void fit_predict(Fit *fit, Batch *batch, const Quad *loads, uint32_t quads);

/* Makes the trial losses of all drawn batches the present ones. */
void fit_accept(Fit *fit);

/* Draws the Metropolis threshold in advance, for a move that adds `prior` nats to the prior. */
Verdict verdict_begin(Fit *fit, double prior);

/* Adds the batch's trial losses. False once the move has no fair chance left. */
bool verdict_add(Verdict *verdict, const Fit *fit, const Batch *batch);

static inline bool verdict_accepts(const Verdict *verdict)
{
    return verdict->sum <= verdict->allowance;
}

/* Linear in small errors and logarithmic in large ones, so that wrong rows cannot dominate. */
static inline Quad fit_loss(const Fit *fit, Quad ratio)
{
    Quad error = ratio - 1;
    return quad_rough_log2(1 + quad_max(error * fit->over, error * -fit->under));
}

/* Adds four quads of a load, `count` times, to `sums`. */
static inline void add_load(Quad sums[4], const Quad *load, float count)
{
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        sums[i] += load[i] * count;
}
