/* Scanning the words of assembly text. A word is made of the characters that a symbol may hold. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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

/* The value of the first `digits` hexadecimal digits. */
uint64_t hex_value(const char *text, size_t digits);

/* The length up to and with the bracket that closes the one at the start, or 0. */
size_t bracketed_length(const char *text);

/* The length of the x86 prefix word, such as `lock`, that the text starts with, or 0. */
size_t prefix_length(const char *instruction);

/* Whether an instruction, in any syntax of either architecture, can have a code address. */
bool is_branch_text(const char *instruction);

/* Whether a label is of the kind that compilers make up, such as .L3, LBB0_2 or $LN4@f. */
bool is_local_name(const char *name);

/* The length of "abort" in "abort@plt", of which `length` bytes count. */
size_t callee_length(const char *name, size_t length);
