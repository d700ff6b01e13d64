#include "infer/resource_descent.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "model/simulator.h"

static const float alone_weight = 4, pair_weight = 0.25F; /* other mixes weigh 1 */
static const float gross_error = 1;

enum { GRID = 16, PASSES = 3, MNEMONIC_STEM = 4 };

double resource_round(double cycles)
{
    return round(cycles * 100) / 100;
}

/* What the forms of a block have in common. */
static void spell_block(Text *key, const Mapping *mapping, uint32_t form, uint32_t leader,
                        unsigned level)
{
    const char *name = names_get(mapping->forms, form);
    text_clear(key);
    text_printf(key, "%u %g ", leader, mapping->of[form].slots);
    decomposition_format(&mapping->of[form], key);
    resources_format(mapping, &mapping->of[form], key);
    if (level > 0)
        text_printf(key, " %.*s", level == 1 ? MNEMONIC_STEM : (int)strlen(name), name);
}

static void index_uses(Blocks *blocks, const ResourceProblem *problem)
{
    uint32_t *next = blocks->first_use = allocate(blocks->count + 2, sizeof *blocks->first_use);
    for (int filling = 0; filling < 2; filling++) {
        uint32_t *last_row = allocate(blocks->count + 1, sizeof *last_row);
        for (uint32_t r = 0; r < problem->row_count; r++) {
            const Measurement *row = problem->rows[r];
            for (const Term *term = row->mix.terms; term < row->mix.terms + row->mix.term_count;
                 term++) {
                uint32_t block = blocks->block_of[term->form];
                if (block == NO_BLOCK)
                    continue;
                next[block + 2 - filling] += last_row[block] != r + 1;
                last_row[block] = r + 1;
                if (filling) {
                    BlockUse *use = &blocks->uses[next[block + 1] - 1];
                    *use = (BlockUse){r, use->share + (float)(term->count / row->cycles)};
                }
            }
        }
        free(last_row);
        for (uint32_t block = 0; block < blocks->count && !filling; block++)
            next[block + 2] += next[block + 1];
        if (!filling)
            blocks->uses = allocate(next[blocks->count + 1], sizeof *blocks->uses);
    }
}

static Blocks find_blocks(const ResourceProblem *problem, const Mapping *mapping,
                          const uint32_t *leader_of, const bool *final, unsigned level)
{
    Blocks blocks = {.block_of = allocate(problem->form_count, sizeof *blocks.block_of)};
    Names *keys = names_new();
    Text key = {0};
    for (uint32_t form = 0; form < problem->form_count; form++) {
        spell_block(&key, mapping, form, leader_of[form], level);
        blocks.block_of[form] = final[form] ? NO_BLOCK : names_add(keys, text_string(&key));
    }
    blocks.count = names_count(keys);
    index_uses(&blocks, problem);
    text_free(&key);
    names_free(keys);
    return blocks;
}

static float *busy_with(const ResourceProblem *problem, const float *cycles)
{
    float *busy = allocate(problem->row_count, sizeof *busy);
    for (uint32_t r = 0; r < problem->row_count; r++) {
        const Mix *mix = &problem->rows[r]->mix;
        for (const Term *term = mix->terms; term < mix->terms + mix->term_count; term++)
            busy[r] += (float)term->count * cycles[term->form];
        busy[r] /= (float)problem->rows[r]->cycles;
    }
    return busy;
}

static void add_resource(ResourceProblem *problem, const float *cycles)
{
    problem->cycles[problem->resource_count] =
        duplicate(cycles, problem->form_count, sizeof *cycles);
    problem->busy[problem->resource_count++] = busy_with(problem, cycles);
}

static void read_rows(ResourceProblem *problem, const Mapping *mapping,
                      const Measurements *measurements)
{
    Names *no_resources = names_new();
    Mapping without = *mapping;
    without.resources = no_resources;
    Simulator *simulator = simulator_new(&without);
    for (const Measurement *row = measurements->rows;
         row < measurements->rows + measurements->count; row++) {
        uint32_t r = problem->row_count;
        if (row->disturbed)
            continue;
        problem->rows[problem->row_count++] = row;
        problem->bound[r] = (float)(simulator_cycles(simulator, &row->mix) / row->cycles);
        problem->weight[r] = mix_length(&row->mix) == 1 ? alone_weight
                             : row->mix.term_count <= 2 ? pair_weight
                                                        : 1;
        for (const Term *term = row->mix.terms; term < row->mix.terms + row->mix.term_count; term++)
            if (mix_length(&row->mix) == 1 || problem->alone[term->form] == 0)
                problem->alone[term->form] = (float)(row->cycles / term->count);
    }
    for (uint32_t form = 0; form < problem->form_count; form++)
        problem->bound_alone[form] =
            (float)simulator_cycles(simulator, &(Mix){&(Term){form, 1}, 1, 1});
    simulator_free(simulator);
    names_free(no_resources);
}

ResourceProblem resource_problem_new(const Mapping *mapping, const Measurements *measurements,
                                     const uint32_t *leader_of, const bool *final,
                                     const Weights *weights)
{
    uint32_t form_count = names_count(measurements->forms);
    ResourceProblem problem = {allocate(measurements->count, sizeof(Measurement *)),
                               .form_count = form_count,
                               .weight = allocate(measurements->count, sizeof(float)),
                               .bound = allocate(measurements->count, sizeof(float)),
                               .alone = allocate(form_count, sizeof(float)),
                               .bound_alone = allocate(form_count, sizeof(float)),
                               .weights = *weights};
    read_rows(&problem, mapping, measurements);
    problem.port_bound = duplicate(problem.bound, measurements->count, sizeof(float));
    for (unsigned level = 0; level < BLOCK_LEVELS; level++)
        problem.levels[level] = find_blocks(&problem, mapping, leader_of, final, level);
    float *cycles = allocate(form_count, sizeof *cycles);
    for (uint32_t r = 0; r < names_count(mapping->resources); r++) {
        for (uint32_t form = 0; form < form_count; form++)
            cycles[form] = (float)mapping->of[form].resources[r];
        add_resource(&problem, cycles);
    }
    free(cycles);
    return problem;
}

void resource_problem_free(ResourceProblem *problem)
{
    for (uint32_t r = 0; r < problem->resource_count; r++) {
        free(problem->cycles[r]);
        free(problem->busy[r]);
    }
    for (unsigned level = 0; level < BLOCK_LEVELS; level++) {
        free(problem->levels[level].block_of);
        free(problem->levels[level].first_use);
        free(problem->levels[level].uses);
    }
    free(problem->rows);
    free(problem->weight);
    free(problem->bound);
    free(problem->port_bound);
    free(problem->alone);
    free(problem->bound_alone);
}

static inline float larger(float a, float b)
{
    return a > b ? a : b;
}

/* By row, the tightest bound from all but one resource. */
static float *bound_without(const ResourceProblem *problem, uint32_t left_out)
{
    float *bound = duplicate(problem->bound, problem->row_count, sizeof *bound);
    for (uint32_t resource = 0; resource < problem->resource_count; resource++)
        for (uint32_t r = 0; r < problem->row_count && resource != left_out; r++)
            bound[r] = larger(bound[r], problem->busy[resource][r]);
    return bound;
}

static double summed_error(const ResourceProblem *problem, const float *others, const float *busy)
{
    double sum = 0;
    for (uint32_t r = 0; r < problem->row_count; r++)
        sum += problem->weight[r] * fminf(fabsf(larger(others[r], busy[r]) - 1), gross_error);
    return sum;
}

double resource_error(const ResourceProblem *problem)
{
    float *bound = bound_without(problem, MAX_RESOURCES);
    double error = summed_error(problem, bound, bound);
    free(bound);
    return error;
}

/* One resource, while its values change. */
typedef struct {
    const ResourceProblem *problem;
    const Blocks *blocks;
    float *others, *busy; /* by row */
    float *value, *most;  /* by block */
    float price;          /* of a value that is not the block's default */
} Descent;

/* The errors of the block's mixes with each of the values. The loop over those is vectorised. */
static void errors_at(const Descent *descent, uint32_t block, const float *values, float *sums)
{
    const Blocks *blocks = descent->blocks;
    float steps[GRID], errors[GRID] = {0};
    for (int i = 0; i < GRID; i++)
        steps[i] = values[i] - descent->value[block];
    for (uint32_t u = blocks->first_use[block]; u < blocks->first_use[block + 1]; u++) {
        BlockUse use = blocks->uses[u];
        float others = descent->others[use.row], busy = descent->busy[use.row];
        float weight = descent->problem->weight[use.row];
        for (int i = 0; i < GRID; i++)
            errors[i] += weight * fabsf(larger(others, busy + use.share * steps[i]) - 1);
    }
    memcpy(sums, errors, sizeof errors);
}

/* A coarse grid from nothing to the time alone, then a fine one around its best point. */
static void fit_block(Descent *descent, uint32_t block, float usual)
{
    float best = descent->value[block], low = 0, high = descent->most[block];
    for (int round = 0; round < 2; round++) {
        float values[GRID] = {usual, best}, errors[GRID], least = INFINITY;
        float step = (high - low) / (GRID - 3);
        for (int i = 2; i < GRID; i++)
            values[i] = rintf((low + step * (float)(i - 2)) * 100) / 100;
        errors_at(descent, block, values, errors);
        for (int i = 0; i < GRID; i++) {
            float cost = errors[i] + (values[i] == usual ? 0 : descent->price);
            best = cost < least ? values[i] : best;
            least = fminf(least, cost);
        }
        if (best == usual || step <= 0.01F)
            break;
        low = larger(best - step, 0);
        high = fminf(best + step, descent->most[block]);
    }
    const Blocks *blocks = descent->blocks;
    float change = best - descent->value[block];
    for (uint32_t u = blocks->first_use[block]; change != 0 && u < blocks->first_use[block + 1];
         u++)
        descent->busy[blocks->uses[u].row] += blocks->uses[u].share * change;
    descent->value[block] = best;
}

/* Fits `cycles` beside all resources but `left_out`, and returns the error plus the prices. On the
 * first level a block pays for any use, and on the others for leaving the value that it was given.
 */
static double descend(const ResourceProblem *problem, uint32_t left_out, unsigned level,
                      float *cycles, double mean_error)
{
    const Blocks *blocks = &problem->levels[level];
    Descent descent = {problem,
                       blocks,
                       bound_without(problem, left_out),
                       .value = allocate(blocks->count, sizeof(float)),
                       .most = allocate(blocks->count, sizeof(float)),
                       .price = (float)(mean_error * (level ? problem->weights.resource_exception
                                                            : problem->weights.resource_use))};
    float *usual = allocate(blocks->count, sizeof *usual);
    for (uint32_t form = problem->form_count; form-- > 0;) {
        uint32_t block = blocks->block_of[form];
        if (block == NO_BLOCK)
            continue;
        descent.most[block] = larger(descent.most[block], problem->alone[form]);
        descent.value[block] = (float)resource_round(fminf(cycles[form], descent.most[block]));
        usual[block] = level ? descent.value[block] : 0;
    }
    for (uint32_t form = 0; form < problem->form_count; form++)
        if (blocks->block_of[form] != NO_BLOCK)
            cycles[form] = descent.value[blocks->block_of[form]];
    descent.busy = busy_with(problem, cycles);
    for (int pass = 0; pass < (level ? 1 : PASSES); pass++)
        for (uint32_t block = 0; block < blocks->count; block++)
            fit_block(&descent, block, usual[block]);
    double cost = summed_error(problem, descent.others, descent.busy);
    for (uint32_t block = 0; block < blocks->count; block++)
        cost += descent.value[block] == usual[block] ? 0 : descent.price;
    for (uint32_t form = 0; form < problem->form_count; form++)
        if (blocks->block_of[form] != NO_BLOCK)
            cycles[form] = descent.value[blocks->block_of[form]];
    free(usual);
    free(descent.others);
    free(descent.busy);
    free(descent.value);
    free(descent.most);
    return cost;
}

static double mean_error(const ResourceProblem *problem)
{
    double weight = 0;
    for (uint32_t r = 0; r < problem->row_count; r++)
        weight += problem->weight[r];
    return weight > 0 ? fmax(resource_error(problem) / weight, 0.002) : 0;
}

void resource_assume_own_limits(ResourceProblem *problem, bool assume)
{
    for (uint32_t r = 0; r < problem->row_count; r++) {
        const Measurement *row = problem->rows[r];
        problem->bound[r] = problem->port_bound[r];
        for (size_t t = 0; t < row->mix.term_count && assume; t++) {
            Term term = row->mix.terms[t];
            problem->bound[r] = larger(
                problem->bound[r], (float)(term.count * problem->alone[term.form] / row->cycles));
        }
    }
}

double resource_try(const ResourceProblem *problem, float *cycles)
{
    return resource_error(problem) -
           descend(problem, MAX_RESOURCES, 0, cycles, mean_error(problem));
}

void resource_adopt(ResourceProblem *problem, const float *cycles)
{
    add_resource(problem, cycles);
    resource_refit(problem, 0);
}

void resource_refit(ResourceProblem *problem, unsigned level)
{
    double error = mean_error(problem);
    for (uint32_t r = 0; r < problem->resource_count; r++) {
        descend(problem, r, level, problem->cycles[r], error);
        free(problem->busy[r]);
        problem->busy[r] = busy_with(problem, problem->cycles[r]);
    }
}
