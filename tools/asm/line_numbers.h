/* Source text with a number before each line: from an editor, `cat -n`, `as -al` or `nasm -l`. */
#pragma once

#include "asm/plain_text.h"

/* Leaves the source alone in the lines, if they are numbered. An assembler's offsets and bytes go
 * too, since it lists those before it resolves symbols. */
void line_numbers_strip(PlainText *text);
