/* Code from statements, by way of the assembler and the disassembler. */
#pragma once

#include "asm/listing.h"
#include "asm/statements.h"

/* An instruction that the assembler rejects becomes a line with a problem. `name` is the file's. */
Listing *assembly_of(const Statements *statements, const char *name);

/* Spoils the lines. A label named `symbol`, which may be NULL, starts a function. */
Listing *assembly_of_text(PlainText *text, Syntax syntax, const char *symbol);

/* The same for a file that is known to be assembly. It may hold no instruction. */
Listing *assembly_read(const char *path, Arch fallback, const char *symbol);
