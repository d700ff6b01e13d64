/* Telling text encodings by content, and turning them into UTF-8. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/text.h"

typedef enum { UTF8, UTF16_LITTLE, UTF16_BIG } Encoding;

/* Converts a text piece by piece. Start from zero, with the encoding set. */
typedef struct {
    Encoding encoding;
    uint32_t high_surrogate;
    bool after_return;
    bool malformed;
} Decoder;

Encoding encoding_detect(const char *start, size_t length);

/* What a file that starts so is, as in "a zip archive", if it is well known not to be text. */
const char *encoding_foreign_format(const char *start, size_t length);

/* Appends the piece as UTF-8 with every line ending as '\n'. It stops at malformed UTF-16. */
void decoder_append(Decoder *decoder, const char *piece, size_t length, Text *text);

void utf8_append(Text *text, uint32_t code_point);
bool utf8_valid(const char *string);

static inline bool is_high_surrogate(uint32_t unit)
{
    return (unit & ~0x3ffU) == 0xd800;
}

static inline bool is_low_surrogate(uint32_t unit)
{
    return (unit & ~0x3ffU) == 0xdc00;
}

static inline uint32_t join_surrogates(uint32_t high, uint32_t low)
{
    return 0x10000 + ((high & 0x3ff) << 10 | (low & 0x3ff));
}
