#include "model/compare.h"

#include <string.h>

#include "base/memory.h"
#include "base/random.h"

enum { RESTARTS = 24 };

/* The forms that have one decomposition in the first mapping and another in the second. */
typedef struct {
    const Decomposition *a, *b;
    uint32_t forms;
} Pair;

typedef struct {
    Pair *pairs;
    size_t count;
    unsigned ports;
    Ports used; /* by the second mapping */
} Comparison;

Ports ports_renamed(Ports ports, const Renaming *renaming)
{
    Ports renamed = 0;
    for (; ports; ports &= ports - 1)
        renamed |= (Ports)1 << renaming->of[ports_first(ports)];
    return renamed;
}

void mapping_rename_ports(Mapping *mapping, const Renaming *renaming)
{
    for (uint32_t form = 0; form < names_count(mapping->forms); form++) {
        Decomposition *old = &mapping->of[form];
        Decomposition renamed = *old;
        renamed.uops = NULL;
        renamed.uop_count = 0;
        renamed.closes = ports_renamed(old->closes, renaming);
        renamed.loses = ports_renamed(old->loses, renaming);
        for (size_t i = 0; i < old->uop_count; i++)
            decomposition_add(&renamed, ports_renamed(old->uops[i].ports, renaming),
                              old->uops[i].count);
        free(old->uops);
        *old = renamed;
    }
}

bool same_uops(const Decomposition *a, const Decomposition *b)
{
    return a->uop_count == b->uop_count &&
           (!a->uop_count || memcmp(a->uops, b->uops, a->uop_count * sizeof *a->uops) == 0);
}

static Comparison pair_up(const Mapping *a, const Mapping *b)
{
    unsigned a_ports = mapping_port_count(a), b_ports = mapping_port_count(b);
    Comparison comparison = {allocate(names_count(a->forms), sizeof(Pair)), 0,
                             a_ports > b_ports ? a_ports : b_ports};
    Names *spellings = names_new();
    Text spelling = {0};
    for (uint32_t form = 0; form < names_count(a->forms); form++) {
        uint32_t other = names_find(b->forms, names_get(a->forms, form));
        if (other == NO_NAME)
            continue;
        for (size_t i = 0; i < b->of[other].uop_count; i++)
            comparison.used |= b->of[other].uops[i].ports;
        text_clear(&spelling);
        decomposition_format(&a->of[form], &spelling);
        text_add_char(&spelling, ' ');
        decomposition_format(&b->of[other], &spelling);
        Pair *pair = &comparison.pairs[names_add(spellings, text_string(&spelling))];
        *pair = (Pair){&a->of[form], &b->of[other], pair->forms + 1};
    }
    comparison.count = names_count(spellings);
    text_free(&spelling);
    names_free(spellings);
    return comparison;
}

/* 1 for the same µops, plus a little for overlapping ports, which gives the search a slope. */
static double likeness(const Pair *pair, const Renaming *renaming)
{
    size_t same = 0;
    double overlap = 0;
    for (size_t i = 0; i < pair->b->uop_count; i++) {
        const Uop *b = &pair->b->uops[i];
        Ports ports = ports_renamed(b->ports, renaming);
        double best = 0;
        for (size_t j = 0; j < pair->a->uop_count; j++) {
            const Uop *a = &pair->a->uops[j];
            double share = (double)ports_size(a->ports & ports) / ports_size(a->ports | ports);
            best = share > best ? share : best;
            same += a->ports == ports && a->count == b->count;
        }
        overlap += best / (double)pair->b->uop_count;
    }
    return (same == pair->a->uop_count && same == pair->b->uop_count) + 0.01 * overlap;
}

static double score(const Comparison *comparison, const Renaming *renaming)
{
    double sum = 0;
    for (size_t i = 0; i < comparison->count; i++)
        sum += comparison->pairs[i].forms * likeness(&comparison->pairs[i], renaming);
    return sum;
}

static void swap(Renaming *renaming, unsigned i, unsigned j)
{
    uint8_t port = renaming->of[i];
    renaming->of[i] = renaming->of[j];
    renaming->of[j] = port;
}

static double climb(const Comparison *comparison, Renaming *renaming)
{
    double best = score(comparison, renaming), before;
    do {
        before = best;
        for (unsigned i = 0; i < comparison->ports; i++) {
            for (unsigned j = 0; j < i; j++) {
                if (!((comparison->used >> i | comparison->used >> j) & 1))
                    continue;
                swap(renaming, i, j);
                double trial = score(comparison, renaming);
                if (trial > best + 1e-9)
                    best = trial;
                else
                    swap(renaming, i, j);
            }
        }
    } while (best > before);
    return best;
}

Renaming compare_mappings(const Mapping *a, const Mapping *b)
{
    Comparison comparison = pair_up(a, b);
    Renaming best;
    for (unsigned port = 0; port < MAX_PORTS; port++)
        best.of[port] = (uint8_t)port;
    double best_score = climb(&comparison, &best);
    Random random = {0};
    for (int restart = 0; restart < RESTARTS && comparison.ports > 1; restart++) {
        Renaming renaming = best;
        for (unsigned swaps = restart % 2 ? 3 : comparison.ports; swaps > 0; swaps--) {
            unsigned port = random_below(&random, comparison.ports);
            swap(&renaming, port, random_below(&random, comparison.ports));
        }
        double trial = climb(&comparison, &renaming);
        if (trial > best_score + 1e-9) {
            best_score = trial;
            best = renaming;
        }
    }
    free(comparison.pairs);
    return best;
}

Overlap mappings_overlap(const Mapping *a, const Mapping *b)
{
    Overlap overlap = {0};
    for (uint32_t form = 0; form < names_count(a->forms); form++) {
        uint32_t other = names_find(b->forms, names_get(a->forms, form));
        overlap.forms += other != NO_NAME;
        overlap.same += other != NO_NAME && same_uops(&a->of[form], &b->of[other]);
    }
    return overlap;
}
