/* Code from assembly text, by way of the assembler and the disassembler. */
#pragma once

#include "asm/listing.h"

/* An instruction that the assembler rejects becomes a line with a problem. `fallback` is the
 * architecture of a text that names no register. With a `symbol`, only that function is kept. */
Listing *assembly_read(const char *path, Arch fallback, const char *symbol);
