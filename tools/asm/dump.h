/* Disassembly as objdump and gdb print it, turned back into assembly text. */
#pragma once

#include <stddef.h>

/* Replaces lines in place, keeping their numbers: addresses become labels, symbol headers become
 * functions, and raw bytes and titles go. Ordinary assembly is left as it is. */
void dump_to_assembly(char *lines[], size_t count);
