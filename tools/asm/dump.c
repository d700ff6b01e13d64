#include "asm/dump.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "asm/listing.h"
#include "asm/words.h"
#include "base/memory.h"
#include "base/text.h"

static const char gdb_title[] = "Dump of assembler code for function ";

static size_t address_length(const char *text)
{
    size_t skipped = starts_with(text, "0x") ? 2 : 0, digits = hex_length(text + skipped);
    return digits ? skipped + digits : 0;
}

/* What follows "4005d0:" or "=> 0x4005d0 <+16>:", or NULL. */
static char *after_address(const char *line, uint64_t *address)
{
    line = skip_blanks(line);
    if (starts_with(line, "=>"))
        line = skip_blanks(line + 2);
    const char *end = line + address_length(line);
    if (end == line)
        return NULL;
    *address = strtoull(line, NULL, 16);
    if (starts_with(end, " <") && strstr(end, ">:"))
        end = strstr(end, ">:") + 1;
    return end[0] == ':' && isspace((unsigned char)end[1]) ? skip_blanks(end + 1) : NULL;
}

/* Raw bytes are pairs of digits on x86-64, and one word of eight on AArch64. */
static char *after_raw_bytes(char *text)
{
    for (size_t digits; (digits = hex_length(text)) == 2 || digits == 8;) {
        if (text[digits] && !isspace((unsigned char)text[digits]))
            break;
        text = skip_blanks(text + digits);
    }
    return text;
}

/* Where the name starts in "0000000000001139 <name>:" or in gdb's title; 0 in other lines. */
static size_t header_name(const char *line)
{
    const char *rest = skip_blanks(line + hex_length(line));
    if (starts_with(line, gdb_title))
        return strlen(gdb_title);
    return *rest == '<' && ends_with(rest, ">:") ? (size_t)(rest + 1 - line) : 0;
}

static bool is_title(const char *line)
{
    return strstr(line, ":     file format ") || strstr(line, ":\tfile format ") ||
           starts_with(line, "Disassembly of section ") || starts_with(line, "In archive ") ||
           starts_with(line, "End of assembler dump") || !strcmp(skip_blanks(line), "...");
}

/* In any syntax of either architecture. */
static bool has_target(const char *text)
{
    for (size_t length; (length = prefix_length(text));)
        text = skip_blanks(text + length);
    return *text == 'j' || starts_with(text, "b.") ||
           first_word_in(text, "call callq loop loope loopne b bl cbz cbnz tbz tbnz");
}

/* Where a code address such as "4005d0 <main+0x10>" starts in the instruction, or NULL. Plain
 * assembly has no such operand: a number there is decimal, or a local label like "1b". */
static const char *find_target(const char *text, bool in_dump)
{
    const char *end = text + strcspn(text, "<");
    bool named = *end && end > text && isblank((unsigned char)end[-1]) && strchr(end, '>');
    if (!named && (*end || !has_target(text)))
        return NULL;
    const char *comment = strstr(text, "# ");
    if (comment && comment < end)
        return NULL;
    while (end > text && isspace((unsigned char)end[-1]))
        end--;
    const char *start = end;
    while (start > text && !isspace((unsigned char)start[-1]))
        start--;
    if (start == text || start + address_length(start) != end)
        return named && has_target(text) ? skip_blanks(end) : NULL;
    return named || in_dump || (isdigit((unsigned char)*start) && end - start > 3) ? start : NULL;
}

typedef struct {
    bool is_dump;
    bool is_whole; /* it has headers, so a line without an address is source code or a title */
    unsigned section;
} Dump;

static Dump recognise(char *const lines[], size_t count)
{
    size_t filled = 0, addressed = 0;
    bool has_header = false, unlike_labels = false;
    for (size_t i = 0; i < count; i++) {
        uint64_t address;
        char *rest = after_address(lines[i], &address);
        filled += *skip_blanks(lines[i]) && *skip_blanks(lines[i]) != '#';
        addressed += rest != NULL;
        unlike_labels |= rest && (address > 9 || after_raw_bytes(rest) > rest);
        has_header = has_header || header_name(lines[i]) || is_title(lines[i]);
    }
    bool is_whole = has_header && addressed > 0;
    return (Dump){is_whole || (unlike_labels && addressed * 10 >= filled * 8), is_whole};
}

static void add_instruction(const Dump *dump, const char *text, Text *out)
{
    const char *target = find_target(text, dump->is_dump);
    if (!target) {
        text_add(out, text);
        return;
    }
    text_add_bytes(out, text, (size_t)(target - text));
    text_printf(out, ".L%u_%llx", dump->section, strtoull(target, NULL, 16));
}

static void convert_line(Dump *dump, char *line, Text *out)
{
    uint64_t address;
    const char *name = line + header_name(line);
    char *text = dump->is_dump ? after_address(line, &address) : NULL;
    if (name > line) {
        int length = (int)word_length(name);
        if (length)
            text_printf(out, ".globl %.*s; %.*s:", length, name, length, name);
    } else if (is_title(line)) {
        dump->section += starts_with(line, "Disassembly");
    } else if (text) {
        text = after_raw_bytes(text);
        if (!*text || starts_with(text, "R_"))
            return;
        char *relocation = strstr(text, ": R_");
        while (relocation && relocation > text && *relocation != '\t')
            *relocation-- = '\0';
        text_printf(out, ".L%u_%" PRIx64 ": ", dump->section, address);
        add_instruction(dump, text, out);
    } else if (!dump->is_whole || *skip_blanks(line) == '#') {
        add_instruction(dump, skip_blanks(line), out);
    }
}

void dump_to_assembly(char *lines[], size_t count)
{
    Dump dump = recognise(lines, count);
    Text out = {0};
    for (size_t i = 0; i < count; i++) {
        text_clear(&out);
        convert_line(&dump, lines[i], &out);
        free(lines[i]);
        lines[i] = copy_string(text_string(&out));
    }
    text_free(&out);
}
