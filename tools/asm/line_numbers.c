#include "asm/line_numbers.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "asm/words.h"

enum { LEAST_LINES = 3, NASM_NUMBER_END = 6, NASM_SOURCE_COLUMN = 40 };

/* What follows the number at the start of the line, or NULL. */
static char *after_number(char *line, unsigned long *number)
{
    char *start = skip_blanks(line), *end = start + strspn(start, "0123456789");
    *number = strtoul(start, NULL, 10);
    bool is_number = end > start && *start != '0';
    return is_number && (!*end || isblank((unsigned char)*end)) ? end : NULL;
}

static bool is_unnumbered_by_gnu(char *line)
{
    return !*skip_blanks(line) || strstr(line, "GAS LISTING") || strstr(line, " **** ");
}

static bool ends_listing(const char *line)
{
    return ends_with(line, "DEFINED SYMBOLS");
}

/* Lines repeat a number for further bytes, and go back to one for a macro. */
static bool is_numbered(const PlainText *text)
{
    size_t count = 0, successive = 0;
    unsigned long number, previous = 0;
    for (size_t i = 0; i < text->count && !ends_listing(text->lines[i]); i++) {
        if (is_unnumbered_by_gnu(text->lines[i]))
            continue;
        if (!after_number(text->lines[i], &number))
            return false;
        successive += count++ && number == previous + 1;
        previous = number;
    }
    return count >= LEAST_LINES && 2 * successive >= count;
}

static bool is_by_nasm(const PlainText *text)
{
    for (size_t i = 0; i < text->count; i++)
        if (strspn(text->lines[i], " 0123456789") > NASM_NUMBER_END &&
            starts_with(text->lines[i] + NASM_NUMBER_END, " 00000000 "))
            return true;
    return false;
}

static const char *source_in(char *line, bool by_nasm, bool by_gnu)
{
    unsigned long number;
    const char *rest = is_unnumbered_by_gnu(line) ? NULL : after_number(line, &number);
    if (!rest)
        return "";
    /* Before the source, "<1>" marks what a macro or an included file gave. */
    if (by_nasm)
        return strlen(line) > NASM_SOURCE_COLUMN && line[NASM_SOURCE_COLUMN - 2] != '>'
                   ? line + NASM_SOURCE_COLUMN
                   : "";
    if (!by_gnu)
        return rest;
    return strchr(rest, '\t') ? strchr(rest, '\t') + 1 : "";
}

void line_numbers_strip(PlainText *text)
{
    if (!is_numbered(text))
        return;
    bool by_nasm = is_by_nasm(text), by_gnu = false, has_ended = false;
    for (size_t i = 0; i < text->count && !by_gnu; i++)
        by_gnu = strstr(text->lines[i], " 0000 ") != NULL;
    for (size_t i = 0; i < text->count; i++) {
        has_ended |= ends_listing(text->lines[i]);
        const char *source = has_ended ? "" : source_in(text->lines[i], by_nasm, by_gnu);
        memmove(text->lines[i], source, strlen(source) + 1);
    }
}
