#include "model/canonical.h"

#include "base/memory.h"
#include "base/random.h"
#include "model/compare.h"

typedef struct {
    Ports ports;
    uint32_t forms;
    uint64_t mark; /* a hash of what is known about the kind, apart from port numbers */
} Kind;

static size_t list_kinds(const Mapping *mapping, Kind **kinds)
{
    size_t count = 0, capacity = 0;
    for (uint32_t form = 0; form < names_count(mapping->forms); form++) {
        const Decomposition *decomposition = &mapping->of[form];
        for (size_t i = 0; i < decomposition->uop_count; i++) {
            Uop uop = decomposition->uops[i];
            size_t k = 0;
            while (k < count && (*kinds)[k].ports != uop.ports)
                k++;
            count += k == count;
            *kinds = grow(*kinds, &capacity, count, sizeof **kinds);
            (*kinds)[k].ports = uop.ports;
            (*kinds)[k].forms++;
            (*kinds)[k].mark += hash_string(uop.count, names_get(mapping->forms, form));
        }
    }
    return count;
}

/* Tells apart kinds that the same forms use, by the kinds that they overlap. */
static void refine_marks(Kind *kinds, size_t count)
{
    Kind *old = duplicate(kinds, count, sizeof *kinds);
    for (size_t k = 0; k < count; k++)
        for (size_t other = 0; other < count; other++)
            kinds[k].mark +=
                hash_scramble(old[other].mark + ports_size(old[k].ports & old[other].ports));
    free(old);
}

static int by_use(const void *left, const void *right)
{
    const Kind *a = left, *b = right;
    if (a->forms != b->forms)
        return a->forms > b->forms ? -1 : 1;
    if (ports_size(a->ports) != ports_size(b->ports))
        return ports_size(a->ports) > ports_size(b->ports) ? -1 : 1;
    if (a->mark != b->mark)
        return a->mark < b->mark ? -1 : 1;
    return a->ports < b->ports ? -1 : 1;
}

static bool comes_before(unsigned a, unsigned b, const Kind *kinds, size_t count)
{
    for (size_t k = 0; k < count; k++)
        if ((kinds[k].ports >> a & 1) != (kinds[k].ports >> b & 1))
            return kinds[k].ports >> a & 1;
    return a < b;
}

void mapping_canonicalize(Mapping *mapping)
{
    Kind *kinds = NULL;
    size_t count = list_kinds(mapping, &kinds);
    if (!count)
        return;
    refine_marks(kinds, count);
    qsort(kinds, count, sizeof *kinds, by_use);
    Renaming renaming = {{0}};
    for (unsigned port = 0; port < MAX_PORTS; port++)
        for (unsigned other = 0; other < MAX_PORTS; other++)
            renaming.of[port] += comes_before(other, port, kinds, count);
    mapping_rename_ports(mapping, &renaming);
    free(kinds);
}
