#include "asm/words.h"

#include <ctype.h>
#include <string.h>

char *skip_blanks(const char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    return (char *)text;
}

size_t word_length(const char *text)
{
    const unsigned char *end = (const unsigned char *)text;
    while (isalnum(*end) || *end == '_' || *end == '.' || *end == '$' || *end >= 0x80)
        end++;
    return (size_t)((const char *)end - text);
}

size_t hex_length(const char *text)
{
    size_t length = 0;
    while (isxdigit((unsigned char)text[length]))
        length++;
    return length;
}

bool first_word_in(const char *text, const char *list)
{
    char initial = (char)(*text >= 'A' && *text <= 'Z' ? *text - 'A' + 'a' : *text);
    for (const char *word = list; initial && (word = strchr(word, initial)); word++) {
        if (word > list && word[-1] != ' ')
            continue;
        size_t length = 1;
        while (word[length] > ' ' && word[length] == tolower((unsigned char)text[length]))
            length++;
        if (word[length] <= ' ' && !word_length(text + length))
            return true;
    }
    return false;
}

void squeeze_blanks(char *text)
{
    char *out = text;
    for (const char *in = skip_blanks(text); *in;) {
        const char *next = skip_blanks(in);
        if (next > in && *next)
            *out++ = ' ';
        if (*next)
            *out++ = *next++;
        in = next;
    }
    *out = '\0';
}

void text_plain(Text *text, const char *string, size_t room)
{
    size_t length = strlen(string), kept = length > room ? room - strlen("...") : length;
    while (kept && kept < length && (string[kept] & 0xc0) == 0x80)
        kept--;
    text_add_bytes(text, string, kept);
    for (size_t i = text->length - kept; i < text->length; i++)
        if ((unsigned char)text->bytes[i] < ' ')
            text->bytes[i] = '?';
    text_add(text, kept < length ? "..." : "");
}

uint64_t hex_value(const char *text, size_t digits)
{
    uint64_t value = 0;
    for (size_t i = 0; i < digits; i++)
        value =
            value << 4 | (uint64_t)(text[i] <= '9' ? text[i] - '0' : (text[i] | ' ') - 'a' + 10);
    return value;
}

size_t bracketed_length(const char *text)
{
    static const char opening[] = "(<[{", closing[] = ")>]}";
    const char *kind = *text ? strchr(opening, *text) : NULL;
    for (size_t i = 0, depth = 0; kind && text[i]; i++) {
        depth += text[i] == *kind;
        if (text[i] == closing[kind - opening] && !--depth)
            return i + 1;
    }
    return 0;
}

size_t prefix_length(const char *instruction)
{
    static const char prefixes[] = "lock rep repe repz repne repnz bnd notrack data16 addr32 rex64 "
                                   "rex.w cs ds es fs gs ss xacquire xrelease";
    return first_word_in(instruction, prefixes) ? word_length(instruction) : 0;
}

bool is_branch_text(const char *instruction)
{
    for (size_t length; (length = prefix_length(instruction));)
        instruction = skip_blanks(instruction + length);
    return tolower((unsigned char)*instruction) == 'j' || starts_with(instruction, "b.") ||
           first_word_in(instruction, "call callq loop loope loopne xbegin b bl cbz cbnz tbz tbnz");
}

bool is_local_name(const char *name)
{
    if (*name == '.' || *name == '$' || *name == '@' || isdigit((unsigned char)*name))
        return true;
    bool is_numbered = *name && isdigit((unsigned char)name[strlen(name) - 1]);
    return is_numbered && (*name == 'L' || starts_with(name, "ltmp"));
}

size_t callee_length(const char *name, size_t length)
{
    const char *at = *name == '?' ? NULL : memchr(name, '@', length);
    return at ? (size_t)(at - name) : length;
}
