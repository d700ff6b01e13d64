/* The directives of MASM and of the listings of Microsoft's compiler, in GNU's terms. */
#pragma once

#include "asm/plain_text.h"

/* Replaces lines in place, and drops the addresses and bytes of a /FAc listing. Macros and
 * conditional assembly end the program. */
void masm_convert(PlainText *text);
