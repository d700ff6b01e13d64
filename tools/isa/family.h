/* One line that stands for several. `{a|b}` gives a line for each alternative. Groups with the
 * same one-letter label, as in `{w=32|64}`, choose in step, and `$w` repeats the choice of the
 * first. Groups nest; braces without a `|` are ordinary text. */
#pragma once

#include "base/fail.h"

/* Calls `visit`, which may change its string, on each line of the family. */
void family_expand(const char *line, Place place, void (*visit)(char *, void *), void *context);
