/* Assembly text cut into statements, without comments and without the directives that do not bear
 * on the instructions. What the statements mean is left to the assembler. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "asm/dialect.h"

typedef enum {
    STATEMENT_INSTRUCTION,
    STATEMENT_BYTES,     /* instructions given by their encoding */
    STATEMENT_EXPANSION, /* a directive whose block may yield instructions, such as .rept */
    STATEMENT_OTHER,     /* a label, a directive, or a line within such a block */
    STATEMENT_BEGIN,     /* marker comments; the text is the region's name */
    STATEMENT_END,
} StatementKind;

typedef struct {
    StatementKind kind;
    char *text;
    size_t line;
    const char *function; /* the one it stands in, or NULL */
    bool may_be_comment;  /* it follows " ;", which starts a comment for other assemblers */
} Statement;

typedef struct {
    Dialect dialect;
    Statement *items;
    size_t count, capacity;
    struct Names *symbols; /* those that may name a function */
} Statements;

/* `fallback` is the dialect of a text that names no register. A label named `symbol`, which may be
 * NULL, starts a function even if no directive declares it. */
Statements statements_read(const char *path, Dialect fallback, const char *symbol);
void statements_free(Statements *statements);
