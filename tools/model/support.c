#include "model/support.h"

#include <math.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "model/canonical.h"
#include "model/compare.h"
#include "model/simulator.h"

Support *support_find(const Mapping *mapping, const Measurements *measurements)
{
    Support *support = allocate(names_count(mapping->forms), sizeof *support);
    Simulator *simulator = simulator_new(mapping);
    for (size_t i = 0; i < measurements->count; i++) {
        const Measurement *row = &measurements->rows[i];
        double error = 100 * fabs(simulator_cycles(simulator, &row->mix) / row->cycles - 1);
        for (size_t t = 0; t < row->mix.term_count; t++) {
            support[row->mix.terms[t].form].mixes++;
            support[row->mix.terms[t].form].error += error;
        }
    }
    simulator_free(simulator);
    for (Support *of = support; of < support + names_count(mapping->forms); of++)
        of->error = of->mixes ? of->error / (double)of->mixes : NAN;
    return support;
}

typedef struct {
    const Mapping *mapping;
    Mapping **runs;
} Alignment;

static void align_run(void *context, size_t run, unsigned thread)
{
    (void)thread;
    const Alignment *alignment = context;
    mapping_canonicalize(alignment->runs[run]); /* a good first guess, on few ports */
    Renaming renaming = compare_mappings(alignment->mapping, alignment->runs[run]);
    mapping_rename_ports(alignment->runs[run], &renaming);
}

double *support_agreement(const Mapping *mapping, Mapping **runs, size_t run_count,
                          unsigned threads)
{
    parallel_for(run_count, threads, align_run, &(Alignment){mapping, runs});
    double *agreement = allocate(names_count(mapping->forms), sizeof *agreement);
    for (uint32_t form = 0; form < names_count(mapping->forms); form++) {
        for (size_t run = 0; run < run_count; run++)
            agreement[form] += same_uops(&mapping->of[form], &runs[run]->of[form]);
        agreement[form] /= (double)run_count;
    }
    return agreement;
}
