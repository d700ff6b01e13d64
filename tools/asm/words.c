#include "asm/words.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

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
    size_t length = word_length(text);
    int initial = tolower((unsigned char)*text);
    for (const char *word = list, *end;; word = end + 1) {
        for (end = word; *end > ' '; end++) {
        }
        if ((size_t)(end - word) == length && *word == initial && !strncasecmp(word, text, length))
            return true;
        if (!*end)
            return false;
    }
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
    for (size_t i = 0; i < kept; i++)
        text_add_char(text, (unsigned char)string[i] < ' ' ? '?' : string[i]);
    text_add(text, kept < length ? "..." : "");
}
