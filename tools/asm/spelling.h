/* Spells the instructions of other assemblers, and demangled names, so that GNU as reads them as
 * their own assembler would. */
#pragma once

#include "asm/dialect.h"
#include "base/names.h"
#include "base/text.h"

typedef struct {
    Syntax syntax;
    Names *renamed;    /* the symbols that GNU as would refuse; each stands in as its number */
    const char *scope; /* the label that NASM's local labels belong to */
} Spelling;

void spell_instruction(Spelling *spelling, const char *instruction, Text *out);
void spell_expression(Spelling *spelling, const char *expression, Text *out);
void spell_label(Spelling *spelling, const char *name, size_t length, Text *out);

/* The length of the symbol at the start of the text, without C++'s punctuation. */
size_t symbol_length(const Spelling *spelling, const char *text);

/* A symbol or a message of the assembler, with the user's names. The caller frees it. */
char *spelling_restore(const Spelling *spelling, const char *text);
