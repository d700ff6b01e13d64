/* Lengthens short x86-64 instructions with prefixes that have no effect. Some µop caches deliver
 * fewer instructions a cycle the more of them share a line: Zen 5 reaches its issue width of 8 only
 * with instructions of 5 to 8 bytes. */
#pragma once

#include "isa/form.h"

/* Appends the prefixes for one instruction of the form, or for a zero idiom if that is NULL. Each
 * is a statement of its own, since the assembler refuses a repeated prefix within one. */
void add_padding(Text *body, Arch arch, const Form *form);
