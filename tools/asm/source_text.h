/* Reads the source text of an assembler: comments, labels, directives and instructions. */
#pragma once

#include "asm/statements.h"

/* Spoils the lines. A label named `symbol`, which may be NULL, starts a function even if no
 * directive declares it. */
Statements source_text_parse(PlainText *text, Syntax syntax, const char *symbol);
