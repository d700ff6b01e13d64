/* Which architecture and syntax a text is in, and which assembler it was written for. */
#pragma once

#include "asm/plain_text.h"
#include "isa/arch.h"

typedef enum { DIALECT_ATT, DIALECT_INTEL, DIALECT_AARCH64, DIALECT_UNKNOWN } Dialect;

typedef enum {
    ASSEMBLER_GNU,
    ASSEMBLER_UNSTATED,     /* Intel syntax without a sign of whose it is */
    ASSEMBLER_APPLE,        /* on AArch64 */
    ASSEMBLER_MASM,         /* also what Microsoft's compiler lists */
    ASSEMBLER_NASM_SNIPPET, /* NASM's operands, but none of its directives */
    ASSEMBLER_NASM,
} Assembler;

typedef struct {
    Dialect dialect;
    Assembler assembler;
    bool has_semicolon_comments; /* then no ';' separates statements */
} Syntax;

/* The dialect whose register names the most lines hold; unknown if no line names a register. */
Dialect dialect_detect(char *const lines[], size_t count);
Dialect dialect_of_arch(Arch arch);

/* Ends the program for 32-bit code and for Go's assembly, which would be misread. */
Syntax syntax_detect(const PlainText *text, Arch fallback);

/* Whether the text starts with the name of an x86-64 register. */
bool is_x86_register(const char *text);

/* The length of a word such as `qword` that a '[' follows, with no `ptr` between; or 0. */
size_t bare_size_length(const char *text);
