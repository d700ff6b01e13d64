/* Mixes in PMEvo's names, read for a mapping in ours. */
#pragma once

#include "base/fail.h"
#include "io/output.h"
#include "model/mix.h"

typedef struct Renaming Renaming;

/* Borrows the names of the mapping's forms. */
Renaming *renaming_new(const Names *forms);
void renaming_free(Renaming *renaming);

/* As mix_parse_known, but a name in PMEvo's notation that the mapping lacks is replaced by the
 * same form under our name, or else by the nearest forms that the mapping has. */
char *renaming_parse(Renaming *renaming, Mix *mix, const char *text, Place place);

/* Says on stderr how many names were replaced, and how well; nothing if none was. */
void renaming_report(const Renaming *renaming);

/* Writes a table with a row for each name so far: `form`, `mix` (what replaces it), `likeness`. */
void renaming_write(const Renaming *renaming, Destination destination);
