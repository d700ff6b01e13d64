/* The cycles that it takes to fetch the code, which depend on how densely it fills cache lines. */
#include <math.h>

#include "analyze/bounds.h"
#include "analyze/fusion.h"
#include "asm/placement.h"
#include "base/statistics.h"
#include "model/fetch.h"

/* Enough for the copies of a block to start at many places in a line. */
enum { UNROLLED_INSTRUCTIONS = 512 };

/* `shift` is added to each address. */
static void fetch_region(Fetch *fetch, const Analysis *analysis, uint64_t shift)
{
    const Region *region = analysis->region;
    for (size_t i = 0; i < region->count; i++) {
        const Line *first = region->lines[i];
        unsigned length = first->length;
        if (i + 1 < region->count && shares_slot_with_next(&analysis->steps[i]))
            length += region->lines[++i]->length;
        if (length)
            fetch_instruction(fetch, first->address + shift, length);
        if (region->taken[i])
            fetch_taken_branch(fetch);
    }
}

static double unrolled_cycles(Fetch fetch, const Analysis *analysis)
{
    const Region *region = analysis->region;
    const Line *bottom = region_bottom(region);
    uint64_t top = region_top(region)->address, bytes = bottom->address + bottom->length - top;
    size_t copies = UNROLLED_INSTRUCTIONS / region->count + 1;
    for (size_t copy = 0; copy < copies; copy++)
        fetch_region(&fetch, analysis, copy * bytes - top);
    return fetch_cycles(&fetch) / (double)copies;
}

/* The first round leaves the front end as each later one finds it. */
static double loop_cycles(Fetch fetch, const Analysis *analysis, unsigned offset)
{
    uint64_t shift = offset - region_top(analysis->region)->address;
    fetch_region(&fetch, analysis, shift);
    fetch.visit_cycles = fetch.entry_cycles = 0;
    fetch_region(&fetch, analysis, shift);
    return fetch_cycles(&fetch);
}

/* The median over the loop's placements. Where only some of them are slower than the bounds so far,
 * it is the median of the whole result. */
static double usual_loop_cycles(Fetch fetch, Analysis *analysis)
{
    double cycles[PLACEMENTS], whole[PLACEMENTS];
    for (unsigned i = 0; i < PLACEMENTS; i++) {
        cycles[i] = loop_cycles(fetch, analysis, placement_offset(analysis->region, i));
        whole[i] = fmax(cycles[i], analysis->cycles);
    }
    double usual = median(whole, PLACEMENTS);
    if (whole[PLACEMENTS - 1] > whole[0] + BOUND_TOLERANCE)
        notes_add(&analysis->notes, NOTE_REMARK, "placement",
                  "The loop takes from %.2f to %.2f cycles, by where in a cache line it starts.",
                  whole[0], whole[PLACEMENTS - 1]);
    return usual > analysis->cycles ? usual : median(cycles, PLACEMENTS);
}

double bound_fetch(Analysis *analysis, Text *cause)
{
    const double *of = analysis->core->of;
    if (!(of[CORE_FETCH_ENTRY] >= 1 && of[CORE_FETCH_ENTRIES] >= 1 && of[CORE_FETCH_EXTRA] >= 0))
        return NAN;
    Fetch fetch = {{(unsigned)fmin(of[CORE_FETCH_ENTRY], CACHE_LINE_BYTES),
                    core_value(analysis->core, CORE_FETCH_ENTRY_CYCLES, 0),
                    (unsigned)fmin(of[CORE_FETCH_ENTRIES], CACHE_LINE_BYTES), of[CORE_FETCH_EXTRA],
                    of[CORE_FETCH_FROM_TARGET] > 0}};
    text_add(cause, "fetching the code");
    if (!region_loops(analysis->region))
        return unrolled_cycles(fetch, analysis);
    return usual_loop_cycles(fetch, analysis);
}
