#include "analyze/splits.h"

#include "base/memory.h"

/* Addresses that the trace cannot relate are random, and so much further apart than this. */
enum { NEAR_BYTES = 1 << 20 };

typedef struct {
    uint64_t address, stride;
    unsigned bytes;
    size_t step;
} Walk;

static int compare_walks(const void *left, const void *right)
{
    const Walk *a = left, *b = right;
    return (a->address > b->address) - (a->address < b->address);
}

static uint32_t crossings(const Walk *walk, unsigned alignment)
{
    unsigned period = 1;
    while (walk->stride * period % LINE_BYTES)
        period *= 2;
    uint32_t count = 0;
    for (unsigned i = 0; i < period; i++)
        count +=
            (walk->address + alignment + i * walk->stride) % LINE_BYTES + walk->bytes > LINE_BYTES;
    return count * (SPLIT_PERIOD / period);
}

static void align_array(const Walk *walks, size_t count, uint32_t *splits)
{
    uint64_t fewest = UINT64_MAX;
    unsigned best = 0;
    /* The search starts with the first access aligned, which mostly settles it. */
    for (unsigned shift = 0; shift < LINE_BYTES && fewest; shift++) {
        unsigned alignment = (shift - walks->address) % LINE_BYTES;
        uint64_t total = 0;
        for (size_t i = 0; i < count; i++)
            total += crossings(&walks[i], alignment);
        if (total < fewest) {
            fewest = total;
            best = alignment;
        }
    }
    for (size_t i = 0; i < count; i++)
        splits[walks[i].step] = crossings(&walks[i], best);
}

void splits_count(const Trace *trace, uint32_t *splits)
{
    Walk *walks = allocate(trace->count, sizeof *walks);
    size_t count = 0;
    for (size_t i = 0; i < trace->count; i++) {
        uint64_t address = trace->addresses[i],
                 stride = trace->addresses[trace->count + i] - address;
        if (stride && (stride < NEAR_BYTES || -stride < NEAR_BYTES))
            walks[count++] = (Walk){address, stride, trace->steps[i].match.address.bits / 8, i};
    }
    qsort(walks, count, sizeof *walks, compare_walks);
    for (size_t first = 0, end = 1; end <= count; end++) {
        if (end == count || walks[end].address - walks[end - 1].address >= NEAR_BYTES) {
            align_array(walks + first, end - first, splits);
            first = end;
        }
    }
    free(walks);
}
