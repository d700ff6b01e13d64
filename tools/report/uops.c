#include "report/uops.h"

#include <string.h>

#include "base/memory.h"

static int by_ports_then_form(const void *a, const void *b)
{
    const UopUse *x = a, *y = b;
    if (x->ports != y->ports)
        return x->ports < y->ports ? -1 : 1;
    return (x->example > y->example) - (x->example < y->example);
}

static int by_use(const void *a, const void *b)
{
    const UopUse *x = a, *y = b;
    return x->forms != y->forms ? (x->forms > y->forms ? -1 : 1) : by_ports_then_form(a, b);
}

static bool is_simpler(const Mapping *mapping, uint32_t form, uint32_t other)
{
    uint64_t size = decomposition_size(&mapping->of[form]);
    uint64_t other_size = decomposition_size(&mapping->of[other]);
    if (size != other_size)
        return size < other_size;
    return strlen(names_get(mapping->forms, form)) < strlen(names_get(mapping->forms, other));
}

UopUses uop_uses(const Mapping *mapping)
{
    UopUse *uses = allocate(1, sizeof *uses);
    size_t count = 0, capacity = 1, distinct = 0;
    for (uint32_t form = 0; form < names_count(mapping->forms); form++) {
        const Decomposition *of = &mapping->of[form];
        uses = grow(uses, &capacity, count + of->uop_count, sizeof *uses);
        for (size_t i = 0; i < of->uop_count; i++)
            uses[count++] = (UopUse){of->uops[i].ports, 1, form};
    }
    qsort(uses, count, sizeof *uses, by_ports_then_form);
    for (size_t i = 0; i < count; i++) {
        if (distinct == 0 || uses[distinct - 1].ports != uses[i].ports) {
            uses[distinct++] = uses[i];
            continue;
        }
        UopUse *use = &uses[distinct - 1];
        use->forms++;
        if (is_simpler(mapping, uses[i].example, use->example))
            use->example = uses[i].example;
    }
    qsort(uses, distinct, sizeof *uses, by_use);
    return (UopUses){uses, distinct};
}
