/* The rates of push and pop, which can be lower than those of plain stores and loads. */
#include <math.h>

#include "analyze/bounds.h"
#include "asm/words.h"

double bound_stack(Analysis *analysis, Text *cause)
{
    size_t pushes = 0, pops = 0;
    for (size_t i = 0; i < analysis->region->count; i++) {
        const Line *line = analysis->region->lines[i];
        pushes += line->role == ROLE_STACK && first_word_in(line->decoded, "push");
        pops += line->role == ROLE_STACK && first_word_in(line->decoded, "pop");
    }
    text_printf(cause, "the stack (%s and %s)", counted(pushes, "push", "pushes").text,
                counted(pops, "pop", "pops").text);
    const double *of = analysis->core->of;
    return pushes + pops ? fmax((double)pushes * of[CORE_PUSH], (double)pops * of[CORE_POP]) : NAN;
}
