/* Forms in PMEvo's notation, such as "ADD ((REG:RW:G:64)), ((IMM:32))". */
#pragma once

#include "isa/form.h"

/* Adds the form that a name in PMEvo's measurements spells, with underscores for blanks. */
void insn_add_named(Forms *forms, const char *name, Place place);
