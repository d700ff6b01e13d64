/* Prints, for each set of vector routines that this CPU runs and for the maximum flows, a hash of
 * the bits of its results on seeded random mixes. It needs no library, so that it can be built for
 * any CPU. */
#include <inttypes.h>
#include <stdio.h>

#include "model/simulator.h"
#include "support/random_model.h"

enum { FORMS = 30, MIXES = 48 };

static uint64_t digest_mapping(uint64_t hash, const SubsetRoutines *routines, unsigned ports,
                               uint32_t most_count)
{
    Random random = random_stream(ports, most_count);
    Mapping *mapping = random_model_mapping(&random, FORMS, ports, most_count);
    Simulator *simulator = simulator_for(routines ? routines : &portable_subsets, ports);
    simulator_load(simulator, mapping);
    Mix mix = {0};
    for (unsigned i = 0; i < MIXES; i++) {
        random_model_mix(&random, FORMS, 1 + i % (i % 2 ? 3 : 40), 1 + i % 3, &mix);
        double cycles = routines ? simulator_cycles(simulator, &mix)
                                 : simulator_bottleneck(simulator, &mix).cycles;
        hash = hash_bytes(hash, &cycles, sizeof cycles);
    }
    mix_free(&mix);
    simulator_free(simulator);
    mapping_free(mapping);
    return hash;
}

static void print_digest(const SubsetRoutines *routines)
{
    uint64_t hash = 0;
    for (unsigned ports = 1; ports <= MAX_PORTS; ports++)
        for (uint32_t most_count = 1; most_count < 5000; most_count *= 8)
            hash = digest_mapping(hash, routines, ports, most_count);
    printf("%s %016" PRIx64 "\n", routines ? routines->name : "flow", hash);
}

int main(void)
{
    for (size_t rank = 0; subset_routines(rank); rank++)
        print_digest(subset_routines(rank));
    print_digest(NULL);
    return 0;
}
