/* Forms in PMEvo's notation, such as "ADD ((REG:RW:G:64)), ((IMM:32))". */
#pragma once

#include "isa/form.h"

/* The architecture that one or more such forms are most likely for. */
Arch insn_arch(const char *text);

/* Adds the form that a name in PMEvo's measurements spells, with underscores for blanks, unless it
 * is there already. What the notation leaves out or gets wrong, such as implicit operands and
 * marks, comes from the nearest built-in form. False if the name is no such form of `arch`. */
bool insn_add(Forms *forms, Arch arch, const char *name, Place place);

/* The same, for the architecture of the forms so far, or else that of the name. */
bool insn_add_named(Forms *forms, const char *name, Place place);
