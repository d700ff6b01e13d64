#include "asm/statements.h"

#include <ctype.h>
#include <string.h>

#include "asm/dump.h"
#include "asm/listing.h"
#include "asm/words.h"
#include "base/memory.h"
#include "base/text.h"
#include "io/input.h"

typedef struct {
    Statements statements;
    size_t line;
    const char *function;
    bool in_block_comment;
    bool in_data, was_in_data;
    unsigned block_depth;
    bool after_semicolon;
    Text prefixes; /* of an instruction that is still to come */
} Reader;

static void add(Reader *reader, StatementKind kind, const char *text)
{
    Statements *all = &reader->statements;
    all->items = grow(all->items, &all->capacity, all->count + 1, sizeof *all->items);
    all->items[all->count++] = (Statement){kind, copy_string(text), reader->line, reader->function,
                                           reader->after_semicolon};
}

static void add_with_prefixes(Reader *reader, StatementKind kind, const char *text)
{
    text_add(&reader->prefixes, text);
    add(reader, kind, text_string(&reader->prefixes));
    text_clear(&reader->prefixes);
}

static void read_comment(Reader *reader, char *comment)
{
    comment += strspn(comment, "#/;* \t");
    if (!starts_with(comment, "LLVM-MCA-") && !starts_with(comment, "OSACA-"))
        return;
    char *word = comment + strlen(*comment == 'L' ? "LLVM-MCA-" : "OSACA-");
    if (first_word_in(word, "begin end"))
        add(reader, toupper(*word) == 'B' ? STATEMENT_BEGIN : STATEMENT_END,
            *comment == 'L' ? trim(word + word_length(word)) : "");
}

/* Consecutive directives may spell one instruction between them, so they stay together. */
static void add_bytes(Reader *reader, const char *text)
{
    Statements *all = &reader->statements;
    Statement *last = all->count ? &all->items[all->count - 1] : NULL;
    if (last && last->kind == STATEMENT_BYTES && !reader->prefixes.length &&
        !first_word_in(text, ".inst")) {
        size_t length = strlen(last->text);
        enum { LONGEST_RUN = 1 << 16 };
        if (length < LONGEST_RUN) {
            char *joined = format_string("%s; %s", last->text, text);
            free(last->text);
            last->text = joined;
            return;
        }
    }
    add_with_prefixes(reader, STATEMENT_BYTES, text);
}

static void switch_section(Reader *reader, const char *directive, const char *operands)
{
    bool to_data = reader->was_in_data;
    if (first_word_in(directive, ".text .data .bss"))
        to_data = !first_word_in(directive, ".text");
    else if (first_word_in(directive, ".section .pushsection"))
        to_data = !strcasestr(operands, "text") && !strstr(operands, "\"ax");
    reader->was_in_data = reader->in_data;
    reader->in_data = to_data;
}

static bool opens_block(const char *text)
{
    return first_word_in(text, ".macro .rept .irp .irpc");
}

static void read_directive(Reader *reader, const char *text)
{
    const char *operands = skip_blanks(text + word_length(text));
    if (first_word_in(text, ".text .data .bss .section .pushsection .popsection .previous")) {
        switch_section(reader, text, operands);
    } else if (first_word_in(text, ".globl .global .weak .type")) {
        names_add_bytes(reader->statements.symbols, operands, word_length(operands));
    } else if (first_word_in(text, ".byte .value .short .word .long .inst .insn")) {
        if (reader->in_data || !(isdigit((unsigned char)*operands) || text[1] == 'i'))
            return;
        if (reader->statements.dialect != DIALECT_AARCH64 && !strchr(operands, ',') &&
            first_word_in(operands, "0x66 0x6666 0x2e 0x3e 0xf0 0xf2 0xf3"))
            text_printf(&reader->prefixes, "%s; ", text);
        else
            add_bytes(reader, text);
    } else if (opens_block(text)) {
        add(reader, first_word_in(text, ".macro") ? STATEMENT_OTHER : STATEMENT_EXPANSION, text);
        reader->block_depth = 1;
    } else if (starts_with(text, ".if") ||
               first_word_in(text, ".intel_syntax .att_syntax .else .elseif .endif .set .equ "
                                   ".equiv .eqv .purgem .unreq .altmacro .noaltmacro")) {
        add(reader, STATEMENT_OTHER, text);
    }
}

/* Returns what follows the labels. */
static char *read_labels(Reader *reader, char *text)
{
    for (;;) {
        size_t length = word_length(text);
        if (*text == '"' && strchr(text + 1, '"'))
            length = (size_t)(strchr(text + 1, '"') + 1 - text);
        if (!length || text[length] != ':' || text[length + 1] == ':' || prefix_length(text) == 2)
            return text;
        const Names *symbols = reader->statements.symbols;
        uint32_t symbol = names_find_bytes(symbols, text, length);
        if (symbol != NO_NAME && !reader->in_data)
            reader->function = names_get(symbols, symbol);
        char *label = copy_substring(text, length + 1);
        if (!reader->in_data)
            add(reader, STATEMENT_OTHER, label);
        free(label);
        text = skip_blanks(text + length + 1);
    }
}

/* Such as "sum(int const*, int):", which Compiler Explorer shows and no assembler takes. */
static void read_demangled_label(Reader *reader, const char *label)
{
    Names *symbols = reader->statements.symbols;
    reader->function = names_get(symbols, names_add_bytes(symbols, label, strlen(label) - 1));
}

static void read_statement(Reader *reader, char *text)
{
    text = trim(text);
    if (reader->block_depth) {
        reader->block_depth += opens_block(text);
        reader->block_depth -= first_word_in(text, ".endm .endr");
        add(reader, STATEMENT_OTHER, text);
        return;
    }
    text = read_labels(reader, text);
    const char *second = skip_blanks(text + word_length(text));
    if (!*text)
        return;
    if (ends_with(text, ":"))
        read_demangled_label(reader, text);
    else if (*second == '=' || first_word_in(second, ".req"))
        add(reader, STATEMENT_OTHER, text);
    else if (*text == '.')
        read_directive(reader, text);
    else if (prefix_length(text) && !*second)
        text_printf(&reader->prefixes, "%s; ", text);
    else
        add_with_prefixes(reader, STATEMENT_INSTRUCTION, text);
}

/* Blanks out a comment in C's style, which may have begun on an earlier line. Returns its end. */
static char *erase_block_comment(Reader *reader, char *start)
{
    char *close = strstr(start + (reader->in_block_comment ? 0 : 2), "*/");
    char *end = close ? close + 2 : start + strlen(start);
    if (close)
        *close = '\0';
    read_comment(reader, start);
    memset(start, ' ', (size_t)(end - start));
    reader->in_block_comment = !close;
    return end;
}

static char *skip_string(char *quote)
{
    char *end = quote + 1;
    while (*end && *end != '"')
        end += end[0] == '\\' && end[1] ? 2 : 1;
    return *end ? end + 1 : end;
}

static bool starts_comment(const Reader *reader, const char *statement, const char *at)
{
    if (*at == '#' && reader->statements.dialect != DIALECT_AARCH64)
        return true;
    return starts_with(at, "//") || (strchr("#;", *at) && skip_blanks(statement) == at);
}

static void read_line(Reader *reader, char *line)
{
    char *statement = line;
    char *at = reader->in_block_comment ? erase_block_comment(reader, line) : line;
    reader->after_semicolon = false;
    while (*(at += strcspn(at, "\"#/;")) && !starts_comment(reader, statement, at)) {
        if (*at == '"') {
            at = skip_string(at);
        } else if (starts_with(at, "/*")) {
            at = erase_block_comment(reader, at);
        } else if (*at == ';') {
            bool spaced = isblank((unsigned char)at[-1]);
            *at++ = '\0';
            read_statement(reader, statement);
            reader->after_semicolon |= spaced && reader->statements.dialect != DIALECT_ATT;
            statement = at;
        } else {
            at++;
        }
    }
    char *comment = *at ? at + 1 : at;
    *at = '\0';
    read_statement(reader, statement);
    read_comment(reader, comment);
}

/* Drops trailing blanks, and the colours of a listing that was meant for a terminal. */
static char *copy_plain(const char *line)
{
    char *copy = copy_string(line), *end = copy;
    while (*line) {
        size_t code = starts_with(line, "\033[") ? 2 + strspn(line + 2, "0123456789;") : 0;
        if (code && line[code] == 'm')
            line += code + 1;
        else
            *end++ = *line++;
    }
    while (end > copy && (end[-1] == ' ' || end[-1] == '\t'))
        end--;
    *end = '\0';
    return copy;
}

static char **read_lines(const char *path, size_t *count)
{
    Input *input = input_open(path);
    size_t capacity = 0;
    char **lines = NULL;
    for (const char *line; (line = input_line(input));) {
        lines = grow(lines, &capacity, *count + 1, sizeof *lines);
        lines[(*count)++] = copy_plain(line);
    }
    input_close(input);
    return lines;
}

Statements statements_read(const char *path, Dialect fallback, const char *symbol)
{
    size_t count = 0;
    char **lines = read_lines(path, &count);
    dump_to_assembly(lines, count);
    Dialect dialect = dialect_detect(lines, count);
    Reader reader = {{dialect == DIALECT_UNKNOWN ? fallback : dialect, .symbols = names_new()}};
    if (symbol)
        names_add(reader.statements.symbols, symbol);
    for (size_t i = 0; i < count; i++) {
        reader.line = i + 1;
        read_line(&reader, lines[i]);
        free(lines[i]);
    }
    if (reader.prefixes.length)
        add_with_prefixes(&reader, STATEMENT_INSTRUCTION, "");
    text_free(&reader.prefixes);
    free(lines);
    return reader.statements;
}

void statements_free(Statements *statements)
{
    for (size_t i = 0; i < statements->count; i++)
        free(statements->items[i].text);
    free(statements->items);
    names_free(statements->symbols);
}
