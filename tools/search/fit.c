#include "search/fit.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "search/tune.h"

Fit *fit_new(const Problem *problem)
{
    size_t quads = (size_t)problem_class_limit(problem) * MAX_LANES / 4;
    Fit *fit = allocate_aligned(1, sizeof *fit);
    fit->loads = allocate(quads, sizeof(Quad));
    fit->trial_loads = allocate(quads, sizeof(Quad));
    fit->losses = allocate(problem->sample_count, sizeof *fit->losses);
    fit->forms = allocate(problem->form_count + 1, sizeof *fit->forms);
    fit->waiting = allocate(problem->form_count, sizeof *fit->waiting);
    fit->drawn_in = allocate(problem->sample_count, sizeof *fit->drawn_in);
    fit->batches = allocate(problem->sample_count / BATCH + 2, sizeof *fit->batches);
    return fit;
}

void fit_free(Fit *fit)
{
    free(fit->loads);
    free(fit->trial_loads);
    free(fit->losses);
    free(fit->forms);
    free(fit->waiting);
    free(fit->drawn_in);
    free(fit->batches);
    free(fit->scratch);
    free(fit);
}

static inline float sample_cycles(Fit *fit, const Sample *sample, const Quad *loads, size_t quads)
{
    const Part *first = fit->chain->problem->parts + sample->first_part;
    const uint16_t *class_of = fit->chain->class_of;
    Quad most = {0};
    for (size_t q = 0; q < quads; q += 4) {
        Quad sums[4] = {{0}};
        for (const Part *part = first; part < first + sample->part_count; part++)
            add_load(sums, loads + class_of[part->form] * quads + q, part->count);
        most = quad_max(most, quad_max(quad_max(sums[0], sums[1]), quad_max(sums[2], sums[3])));
    }
    fit->work += (double)(40 + (sample->part_count + 1) * quads * 5 / 4);
    return quad_largest(most);
}

double fit_refresh(Fit *fit)
{
    Chain *chain = fit->chain;
    const Problem *problem = chain->problem;
    chain_tidy(chain);
    lanes_build(&fit->lanes, &chain->kinds, chain->width);
    for (uint32_t c = 0; c < chain->class_count; c++)
        lanes_load(&fit->lanes, &chain->classes[c].recipe, fit_load(fit, c));
    fit->under = (float)(1 / fit->climate.tolerance);
    fit->over = fit->under * TUNE(OVER, 1.3);

    double loss = 0, error = 0, weight = 0;
    for (uint32_t s = 0; s < problem->sample_count; s++) {
        const Sample *sample = &problem->samples[s];
        float ratio = sample_cycles(fit, sample, fit->loads, fit->lanes.quads) * sample->per_cycle;
        float miss = fabsf(ratio - 1);
        loss += fit->losses[s] = sample->weight * fit_loss(fit, quad_of(ratio))[0];
        error += sample->weight * (miss < 0.3F ? miss : 0.3F);
        weight += sample->weight;
    }
    chain->error = error / weight;
    fit->work += 2000;
    return loss;
}

void fit_begin_draw(Fit *fit)
{
    fit->use_count = fit->waiting_count = 0;
    for (uint32_t i = 0; i < fit->form_count; i++) {
        fit->waiting[fit->waiting_count++] = fit->forms[i];
        fit->use_count += problem_use_count(fit->chain->problem, fit->forms[i]);
    }
    fit->offset = (uint32_t)random_next(&fit->chain->random);
    fit->turn = random_below(&fit->chain->random, fit->waiting_count);
    fit->round = fit->batch_count = 0;
    if (++fit->draw == 0) {
        memset(fit->drawn_in, 0, fit->chain->problem->sample_count * sizeof *fit->drawn_in);
        fit->draw = 1;
    }
    /* Rotating the forms makes the first batch a random one. */
    for (uint32_t i = 0, from = fit->turn; i < fit->form_count; i++) {
        fit->waiting[i] = fit->forms[from];
        from = from + 1 == fit->form_count ? 0 : from + 1;
    }
    fit->turn = 0;
    fit->work += 50 + 6 * fit->form_count;
}

/* The forms take turns to give their next sample, each from a random point of its list on. */
static void draw_samples(Fit *fit, Batch *batch)
{
    const Problem *problem = fit->chain->problem;
    uint32_t count = 0, turn = fit->turn, round = fit->round;
    while (count < BATCH && fit->waiting_count) {
        if (turn == fit->waiting_count) {
            turn = 0;
            round++;
        }
        uint32_t form = fit->waiting[turn], uses = problem_use_count(problem, form);
        if (round >= uses) {
            fit->waiting[turn] = fit->waiting[--fit->waiting_count];
            continue;
        }
        uint32_t use = (uint32_t)((uint64_t)fit->offset * uses >> 32) + round;
        uint32_t sample = problem->uses[problem->first_use[form] + use - (use < uses ? 0 : uses)];
        __builtin_prefetch(&problem->samples[sample]);
        batch->samples[count] = sample;
        count += fit->drawn_in[sample] != fit->draw;
        fit->drawn_in[sample] = fit->draw;
        turn++;
    }
    batch->count = count;
    fit->turn = turn;
    fit->round = round;
}

Batch *fit_draw(Fit *fit)
{
    const Problem *problem = fit->chain->problem;
    Batch *batch = &fit->batches[fit->batch_count];
    draw_samples(fit, batch);
    if (!batch->count)
        return NULL;
    for (uint32_t i = 0; i < BATCH; i++) {
        bool real = i < batch->count;
        uint32_t s = batch->samples[i] = batch->samples[real ? i : 0];
        __builtin_prefetch(&problem->parts[problem->samples[s].first_part]);
        ((float *)batch->scale)[i] = problem->samples[s].per_cycle;
        ((float *)batch->weight)[i] = real ? problem->samples[s].weight : 0;
        ((float *)batch->loss)[i] = real ? fit->losses[s] : 0;
    }
    fit->batch_count++;
    fit->work += 25 * BATCH;
    return batch;
}

void fit_predict(Fit *fit, Batch *batch, const Quad *loads, uint32_t quads)
{
    const Sample *samples = fit->chain->problem->samples;
    Quad cycles[BATCH_QUADS] = {{0}};
    for (uint32_t i = 0; i < batch->count; i++)
        ((float *)cycles)[i] = sample_cycles(fit, &samples[batch->samples[i]], loads, quads);
    for (int q = 0; q < BATCH_QUADS; q++)
        batch->trial_loss[q] = batch->weight[q] * fit_loss(fit, cycles[q] * batch->scale[q]);
}

void fit_accept(Fit *fit)
{
    for (Batch *batch = fit->batches; batch < fit->batches + fit->batch_count; batch++) {
        memcpy(batch->loss, batch->trial_loss, sizeof batch->loss);
        for (uint32_t i = 0; i < batch->count; i++)
            fit->losses[batch->samples[i]] = ((float *)batch->loss)[i];
    }
    fit->work += 3 * BATCH * fit->batch_count;
}

Verdict verdict_begin(Fit *fit, double prior)
{
    const Climate *climate = &fit->climate;
    Quad chance = quad_of((float)(random_unit(&fit->chain->random) + 1e-12));
    double luck = -0.69 * quad_rough_log2(chance)[0];
    double heat = climate->temperature + climate->shake * climate->trust * sqrt(fit->use_count);
    return (Verdict){(float)((luck * heat - prior) / climate->trust), .squares = TUNE(DOUBT, 0.5)};
}

bool verdict_add(Verdict *verdict, const Fit *fit, const Batch *batch)
{
    Quad sum = {0}, squares = {0};
#pragma GCC unroll 4
    for (int q = 0; q < BATCH_QUADS; q++) {
        Quad change = batch->trial_loss[q] - batch->loss[q];
        sum += change;
        squares += change * change;
    }
    verdict->sum += quad_sum(sum);
    verdict->squares += quad_sum(squares);
    verdict->seen += batch->count;

    /* A sequential test: is the loss so far clearly above its share of the allowance? */
    float share = (float)verdict->seen / (float)fit->use_count;
    float excess = verdict->sum - verdict->allowance * share;
    return excess <= 0 || excess * excess <= TUNE(ZZ, 2.5) * verdict->squares * (1 - share);
}
