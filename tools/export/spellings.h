/* How other tools spell the forms: one string for each entry, or NULL where the tool refuses it. */
#pragma once

#include "export/entries.h"

/* What objdump prints with the given -M option, such as "-Matt,suffix". */
char **spell_by_objdump(const Entries *entries, const char *option);

/* The opcode names of `llvm-mc --show-inst`. */
char **spell_by_llvm(const Entries *entries);

void spellings_free(char **spellings, const Entries *entries);
