/* Compares vector routines with maximum flows, bit for bit, and prints the name of each that agrees.
 * It takes the routines that this CPU runs, or only EMULATED_KERNEL if that is defined. It needs no
 * libraries, so that it can be built for other machines. */
#include <stdio.h>

#include "base/memory.h"
#include "model/simulator.h"
#include "support/random_model.h"

enum { FORMS = 12, MIXES = 40 };

/* The counts put mixes on both sides of the limits of bytes, unions and halves. */
static const struct {
    uint32_t uop_count, copies;
    unsigned length;
} shapes[] = {{1, 1, 3},  {1, 3, 8},    {12, 2, 6},    {200, 1, 3},
              {1, 1, 40}, {1500, 1, 2}, {100, 150, 3}, {30000, 1, 2}};

static bool agrees_on(Simulator *simulator, const Mix *mix)
{
    double cycles = simulator_cycles(simulator, mix);
    double expected = simulator_bottleneck(simulator, mix).cycles;
    if (cycles != expected)
        fprintf(stderr, "%.17g cycles, but %.17g by flows\n", cycles, expected);
    return cycles == expected;
}

static bool agrees_at(const SubsetRoutines *routines, unsigned ports)
{
    Random random = random_stream(1, ports);
    Simulator *simulator = simulator_for(routines, ports);
    Mix mix = {0};
    bool agrees = true;
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        uint32_t forms = FORMS + shapes[i].length;
        Mapping *mapping = random_model_mapping(&random, forms, ports, shapes[i].uop_count);
        mapping->of[0].uop_count = 0;
        simulator_load(simulator, mapping);
        for (unsigned m = 0; m < MIXES; m++) {
            random_model_mix(&random, forms, 1 + m % shapes[i].length, shapes[i].copies, &mix);
            agrees &= agrees_on(simulator, &mix);
        }
        mapping_free(mapping);
    }
    mix_free(&mix);
    simulator_free(simulator);
    return agrees;
}

/* One form, at each mass where a routines changes its method. */
static bool agrees_at_limits(const SubsetRoutines *routines, unsigned ports)
{
    static const uint32_t masses[] = {255, 256, 4095, 4096, 65535, 65536};
    Simulator *simulator = simulator_for(routines, ports);
    bool agrees = true;
    for (size_t i = 0; i < 2 * COUNT_OF(masses); i++) {
        uint32_t mass = masses[i / 2], copies = i % 2 ? mass : 1;
        Mapping *mapping = mapping_new();
        Ports set = i % 4 < 2 ? UINT32_MAX >> (MAX_PORTS - ports) : (Ports)1 << (ports - 1);
        decomposition_add(mapping_add_form(mapping, "a"), set, mass / copies);
        simulator_load(simulator, mapping);
        agrees &= agrees_on(simulator, &(Mix){&(Term){0, copies}, 1});
        mapping_free(mapping);
    }
    simulator_free(simulator);
    return agrees;
}

static bool check(const SubsetRoutines *routines)
{
    for (unsigned ports = 1; ports <= MAX_PORTS; ports++) {
        if (!agrees_at(routines, ports) || !agrees_at_limits(routines, ports)) {
            fprintf(stderr, "%s is wrong at %u ports\n", routines->name, ports);
            return false;
        }
    }
    puts(routines->name);
    return true;
}

int main(void)
{
#ifdef EMULATED_KERNEL
    return !check(&EMULATED_KERNEL);
#else
    bool agree = true;
    for (size_t rank = 0; subset_routines(rank); rank++)
        agree &= check(subset_routines(rank));
    return !agree;
#endif
}
