/* Scanning the words of assembly text. A word is made of the characters that a symbol may hold. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/text.h"

char *skip_blanks(const char *text);
size_t word_length(const char *text);
size_t hex_length(const char *text);

/* Whether the text starts with one of the words of `list`, which spaces separate. Case is ignored.
 */
bool first_word_in(const char *text, const char *list);

/* Turns each run of blanks into one space and drops those at the ends, in place. */
void squeeze_blanks(char *text);

/* Appends the user's text without control characters, cut with "..." if it is longer than `room`.
 */
void text_plain(Text *text, const char *string, size_t room);
