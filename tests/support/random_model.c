#include "support/random_model.h"

#include <stdio.h>

static Ports random_ports(Random *random, unsigned ports)
{
    unsigned size = 1 + random_below(random, ports);
    Ports set = 0;
    while (ports_size(set) < size)
        set |= (Ports)1 << random_below(random, ports);
    return set;
}

Mapping *random_model_mapping(Random *random, uint32_t forms, unsigned ports, uint32_t max_count)
{
    Mapping *mapping = mapping_new();
    for (uint32_t form = 0; form < forms; form++) {
        char name[16];
        snprintf(name, sizeof name, "f%u", (unsigned)form);
        Decomposition *of = mapping_add_form(mapping, name);
        for (uint32_t left = 1 + random_below(random, 6); left > 0; left--) {
            Ports set = random_ports(random, ports);
            decomposition_add(of, set, 1 + random_below(random, max_count));
        }
    }
    return mapping;
}

void random_model_mix(Random *random, uint32_t forms, unsigned length, uint32_t max_count, Mix *mix)
{
    mix_clear(mix);
    for (; length > 0; length--) {
        uint32_t form = random_below(random, forms);
        mix_add(mix, form, 1 + random_below(random, max_count));
    }
}
