/* The operands of an instruction as OSACA's machine models describe them. */
#pragma once

#include "export/entries.h"

/* Appends a YAML list in flow style. `operands` is objdump's text, in AT&T syntax on x86-64. With
 * `only_indexed`, an x86 memory operand matches only addresses that have an index. */
void osaca_operands(Arch arch, const char *operands, bool only_indexed, Text *text);
