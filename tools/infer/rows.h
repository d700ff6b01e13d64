/* Reads a form's µops off its counts, given the ports of each blocker.
 *
 * Limits other than ports can raise a count, but nothing can lower it. So a count is rounded down
 * unless it is nearly whole, and a row never has more µops on a blocker's ports than its count. */
#pragma once

#include "infer/counts.h"
#include "search/usage.h"

typedef struct {
    Usage usage;
    uint32_t unmet; /* a bit for each blocker beside which the row has fewer µops than counted */
} CountedRow;

/* `ports` is by blocker, with none for one that is to be ignored. A fraction of at least
 * `threshold` counts as a µop. */
CountedRow row_from_counts(const Counts *counts, uint32_t form, const Ports *ports,
                           double threshold);

static inline uint32_t whole_count(double count, double threshold)
{
    return count > 0 ? (uint32_t)(count < 1e6 ? count + 1 - threshold : 1e6) : 0;
}
