#include "asm/relocation.h"

#include <stdlib.h>
#include <string.h>

#include "asm/words.h"

enum { FIELD_BYTES = 4 };

/* Skips the place of the field: "e: ", or Go's "[3:7]". */
static const char *type_in(const char *text)
{
    if (*text == '[' && text[1 + strspn(text + 1, "0123456789:")] == ']')
        return strchr(text, ']') + 1;
    size_t digits = hex_length(text);
    return digits && text[digits] == ':' ? skip_blanks(text + digits + 1) : text;
}

bool is_relocation(const char *text)
{
    const char *type = type_in(text);
    if (*text == '[')
        return starts_with(type, "R_");
    return starts_with(type, "R_X86_64_") || starts_with(type, "R_AARCH64_") ||
           starts_with(type, "IMAGE_REL_") || starts_with(type, "X86_64_RELOC_") ||
           starts_with(type, "ARM64_RELOC_");
}

char *relocation_cut(char *text)
{
    for (char *tab = strchr(text, '\t'); tab; tab = strchr(tab + 1, '\t')) {
        if (is_relocation(tab + 1)) {
            *tab = '\0';
            return tab + 1;
        }
    }
    return NULL;
}

/* The address of the field. Where the listing has none, the field is taken to come last. */
static uint64_t field_of(const Line *line, const char *relocation)
{
    if (*relocation == '[')
        return line->address + strtoull(relocation + 1, NULL, 10);
    return type_in(relocation) > relocation ? strtoull(relocation, NULL, 16)
                                            : line->address + line->length - FIELD_BYTES;
}

/* A PC-relative addend counts from the field, and the CPU from the end of the instruction, so
 * the distance from the field to the unrelocated referent is added. */
void relocation_apply(Listing *code, Line *line, const char *relocation)
{
    const char *type = type_in(relocation), *name = type + strcspn(type, " \t:");
    name = skip_blanks(name + (*name == ':'));
    size_t length = strcspn(name, "\t"), end = length;
    while (end && !strchr("+-", name[end - 1]))
        end--;
    bool has_addend = end > 1 && end < length && strspn(name + end, "0123456789");
    uint64_t offset = has_addend ? strtoull(name + end - 1, NULL, 0) : 0;
    if (line->symbol && !*line->symbol)
        offset += (uint64_t)line->symbol_offset - field_of(line, relocation);
    line->symbol = listing_keep_bytes(code, name, has_addend ? end - 1 : length);
    line->symbol_offset = (int64_t)offset;
    line->target = NO_ADDRESS;
    if (line_leads_elsewhere(line) && !strchr(line->decoded, '['))
        line->callee = *line->symbol ? line->symbol : NULL;
}
