#include "search/support.h"

#include <math.h>

#include "base/memory.h"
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
