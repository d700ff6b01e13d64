#include "io/encoding.h"

#include <string.h>

#include "base/memory.h"

Encoding encoding_detect(const char *start, size_t length)
{
    if (length >= 2 && !memcmp(start, "\xff\xfe", 2))
        return UTF16_LITTLE;
    if (length >= 2 && !memcmp(start, "\xfe\xff", 2))
        return UTF16_BIG;
    /* Without a byte-order mark, ASCII letters show as every other byte being zero. */
    if (length >= 4 && start[0] && !start[1] && start[2] && !start[3])
        return UTF16_LITTLE;
    if (length >= 4 && !start[0] && start[1] && !start[2] && start[3])
        return UTF16_BIG;
    return UTF8;
}

const char *encoding_foreign_format(const char *start, size_t length)
{
    enum { MAGIC_BYTES = 4 };
    static const struct {
        const char *magic, *name;
    } formats[] = {
        {"PK\3\4", "a spreadsheet workbook or zip archive"},
        {"\xd0\xcf\x11\xe0", "an Excel workbook"},
        {"\3757zX", "compressed with xz"},
        {"\x28\xb5\x2f\xfd", "compressed with zstd"},
        {"BZh9", "compressed with bzip2"},
        {"\x1f\x8b\x08\0", "compressed twice"},
        {"\x1f\x8b\x08\x08", "compressed twice"},
        {"\177ELF", "a program or object file"},
        {"\xff\xfe\0\0", "UTF-32"},
        {"\0\0\xfe\xff", "UTF-32"},
    };
    static const char sqlite[] = "SQLite format 3";
    if (length >= sizeof sqlite && !memcmp(start, sqlite, sizeof sqlite))
        return "an SQLite database";
    for (size_t i = 0; i < COUNT_OF(formats) && length >= MAGIC_BYTES; i++)
        if (!memcmp(start, formats[i].magic, MAGIC_BYTES))
            return formats[i].name;
    return NULL;
}

void utf8_append(Text *text, uint32_t code_point)
{
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    int tail = (code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
    text_add_char(text, (char)(leads[tail] | code_point >> 6 * tail));
    while (tail--)
        text_add_char(text, (char)(0x80 | (code_point >> 6 * tail & 0x3f)));
}

bool utf8_valid(const char *string)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    for (const unsigned char *at = (const unsigned char *)string; *at;) {
        uint32_t code_point = *at++;
        if (code_point < 0x80)
            continue;
        if (code_point < 0xc0 || code_point > 0xf4)
            return false;
        int tail = 1 + (code_point >= 0xe0) + (code_point >= 0xf0);
        code_point &= 0x3fU >> tail;
        for (int i = 0; i < tail; i++) {
            if ((*at & 0xc0) != 0x80)
                return false;
            code_point = code_point << 6 | (*at++ & 0x3f);
        }
        if (code_point < least[tail] || code_point > 0x10ffff || is_high_surrogate(code_point) ||
            is_low_surrogate(code_point))
            return false;
    }
    return true;
}

static void append_utf16(Decoder *decoder, const unsigned char *piece, size_t length, Text *text)
{
    size_t big = decoder->encoding == UTF16_BIG;
    for (size_t i = 0; i + 1 < length; i += 2) {
        uint32_t unit = piece[i + big] | (uint32_t)piece[i + !big] << 8;
        uint32_t high = decoder->high_surrogate;
        if (is_low_surrogate(unit) != (high != 0)) {
            decoder->malformed = true;
            return;
        }
        decoder->high_surrogate = is_high_surrogate(unit) ? unit : 0;
        if (!decoder->high_surrogate)
            utf8_append(text, high ? join_surrogates(high, unit) : unit);
    }
    decoder->malformed = length % 2;
}

static void unify_line_endings(Decoder *decoder, Text *text, size_t from)
{
    if (from == text->length ||
        (!decoder->after_return && !memchr(text->bytes + from, '\r', text->length - from)))
        return;
    size_t length = from;
    for (size_t i = from; i < text->length; i++) {
        char c = text->bytes[i];
        if (c != '\n' || !decoder->after_return)
            text->bytes[length++] = c == '\r' ? '\n' : c;
        decoder->after_return = c == '\r';
    }
    text->length = length;
    text->bytes[length] = '\0';
}

void decoder_append(Decoder *decoder, const char *piece, size_t length, Text *text)
{
    size_t from = text->length;
    if (decoder->encoding == UTF8)
        text_add_bytes(text, piece, length);
    else
        append_utf16(decoder, (const unsigned char *)piece, length, text);
    unify_line_endings(decoder, text, from);
}
