/* The simulation against GLPK, and against its definition. */

#include "model/simulator.h"
#include "base/memory.h"
#include "support/check.h"
#include "support/linear_program.h"
#include "support/random_model.h"

enum { FORMS = 24, MIXES = 16 };

/* Masses that fit a byte, two bytes, and neither: each takes another path through a routine. */
static const uint32_t MOST_COUNTS[] = {1, 3, 40, 2000};

static void check_routines(const Mapping *mapping, unsigned ports, const Mix *mixes,
                           const double *expected)
{
    for (size_t rank = 0; subset_routines(rank); rank++) {
        Simulator *simulator = simulator_for(subset_routines(rank), ports);
        simulator_load(simulator, mapping);
        for (size_t i = 0; i < MIXES; i++)
            CHECK_NEAR(simulator_cycles(simulator, &mixes[i]), expected[i], 1e-6);
        simulator_free(simulator);
    }
}

static void all_routines_find_the_optimum_of_glpk(void)
{
    Mix mixes[MIXES] = {0};
    double optimum[MIXES];
    for (unsigned ports = 1; ports <= MAX_PORTS; ports++) {
        for (size_t size = 0; size < COUNT_OF(MOST_COUNTS); size++) {
            Random random = random_stream(ports, size);
            Mapping *mapping = random_model_mapping(&random, FORMS, ports, MOST_COUNTS[size]);
            for (unsigned i = 0; i < MIXES; i++) {
                random_model_mix(&random, FORMS, 1 + i % 8, MOST_COUNTS[size], &mixes[i]);
                optimum[i] = linear_program_cycles(mapping, ports, &mixes[i]);
            }
            check_routines(mapping, ports, mixes, optimum);
            mapping_free(mapping);
        }
    }
    for (size_t i = 0; i < MIXES; i++)
        mix_free(&mixes[i]);
}

static double cycles_within(const Mapping *mapping, const Mix *mix, Ports set)
{
    double mass = 0;
    for (size_t t = 0; t < mix->term_count; t++) {
        const Decomposition *of = &mapping->of[mix->terms[t].form];
        for (size_t u = 0; u < of->uop_count; u++)
            if (!(of->uops[u].ports & ~set))
                mass += (double)of->uops[u].count * mix->terms[t].count;
    }
    return mass / ports_size(set);
}

static Bottleneck by_definition(const Mapping *mapping, unsigned ports, const Mix *mix)
{
    Bottleneck busiest = {0};
    for (Ports set = 1; set < (Ports)1 << ports; set++) {
        double cycles = cycles_within(mapping, mix, set);
        if (cycles > busiest.cycles)
            busiest = (Bottleneck){cycles, set};
        else if (cycles == busiest.cycles)
            busiest.ports |= set;
    }
    return busiest;
}

static void the_bottleneck_is_the_union_of_the_busiest_sets(void)
{
    Mix mix = {0};
    for (unsigned ports = 1; ports <= 9; ports++) {
        Random random = random_stream(2, ports);
        Mapping *mapping = random_model_mapping(&random, FORMS, ports, 2);
        Simulator *simulator = simulator_new(mapping);
        for (unsigned i = 0; i < 100; i++) {
            random_model_mix(&random, FORMS, 1 + i % 4, 2, &mix);
            Bottleneck found = simulator_bottleneck(simulator, &mix);
            Bottleneck expected = by_definition(mapping, ports, &mix);
            CHECK(found.cycles == expected.cycles);
            CHECK(found.ports == expected.ports);
        }
        simulator_free(simulator);
        mapping_free(mapping);
    }
    mix_free(&mix);
}

/* One form of n µops beside a light one, with n on both sides of each limit of a routine. */
static void masses_at_the_limits_do_not_overflow(void)
{
    static const uint32_t limits[] = {255, 4095, 65535, (1 << 24) / 6, 1 << 24};
    for (unsigned ports = 3; ports <= MAX_PORTS; ports++) {
        Mapping *mapping = mapping_new();
        decomposition_add(mapping_add_form(mapping, "heavy"), 3, 1);
        decomposition_add(mapping_add_form(mapping, "light"), (Ports)1 << (ports - 1), 1);
        for (size_t rank = 0; subset_routines(rank); rank++) {
            Simulator *simulator = simulator_for(subset_routines(rank), ports);
            simulator_load(simulator, mapping);
            for (uint32_t i = 0; i < 4 * COUNT_OF(limits); i++) {
                uint32_t n = limits[i / 4] - 2 + i % 4;
                for (int in_form = 0; in_form < 2; in_form++) {
                    mapping->of[0].uops[0].count = in_form ? n : 1;
                    simulator_reload_form(simulator, 0);
                    Mix mix = {(Term[]){{0, in_form ? 1 : n}, {1, 1}}, 2};
                    CHECK(simulator_cycles(simulator, &mix) == n / 2.0);
                }
            }
            simulator_free(simulator);
        }
        mapping_free(mapping);
    }
}

int main(void)
{
    RUN(all_routines_find_the_optimum_of_glpk);
    RUN(the_bottleneck_is_the_union_of_the_busiest_sets);
    RUN(masses_at_the_limits_do_not_overflow);
    return 0;
}
