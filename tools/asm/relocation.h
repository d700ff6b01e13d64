/* The relocations that disassemblers print, as in "e: R_X86_64_PC32 counter-0x4". */
#pragma once

#include "asm/listing.h"

/* Whether the text starts with one, of ELF, COFF, Mach-O or Go. */
bool is_relocation(const char *text);

/* Cuts a relocation from the end of an instruction's text, and returns it; or NULL. */
char *relocation_cut(char *text);

/* Sets the line's symbol. A branch then has no target, since the linker fills that in. */
void relocation_apply(Listing *code, Line *line, const char *relocation);
