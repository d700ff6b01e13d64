/* Atomic operations and full fences each wait for the one before, whatever their addresses. */
#include <math.h>

#include "analyze/bounds.h"
#include "asm/words.h"

static bool is_atomic(const Step *step)
{
    const char *text = step->line->decoded;
    return first_word_in(text, "lock stxr stlxr stxrb stlxrb stxrh stlxrh") ||
           (first_word_in(text, "xchg") && step->match.stores);
}

double bound_atomics(Analysis *analysis, Text *cause)
{
    size_t atomics = 0, fences = 0;
    for (const Step *step = analysis->steps; step < analysis->steps + analysis->region->count;
         step++) {
        atomics += step->line->decoded && is_atomic(step);
        fences += step->line->decoded && first_word_in(step->line->decoded, "mfence dmb");
    }
    if (!atomics && !fences)
        return NAN;
    text_add(
        cause,
        counted(atomics + fences, "atomic operation or fence", "atomic operations or fences").text);
    const double *of = analysis->core->of;
    double cycles = (atomics ? (double)atomics * of[CORE_ATOMIC] : 0) +
                    (fences ? (double)fences * of[CORE_FENCE] : 0);
    if (isnan(cycles))
        notes_add(&analysis->notes, NOTE_LOWER_BOUND, "default_atomic",
                  "The mapping does not say how long an atomic operation or a fence takes.");
    return cycles;
}
