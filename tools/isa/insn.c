#include "isa/insn.h"

void insn_add_named(Forms *forms, const char *name, Place place)
{
    (void)forms;
    fail_at(place, "form '%s' needs an 'instruction' column", name);
}
