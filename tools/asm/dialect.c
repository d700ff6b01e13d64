#include "asm/dialect.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "asm/words.h"

/* Whether the word is `stem`, a number, and at most a size letter or an arrangement. */
static bool is_numbered(const char *word, const char *stem)
{
    size_t length = strlen(stem);
    if (strncasecmp(word, stem, length) != 0 || !isdigit((unsigned char)word[length]))
        return false;
    word += length + 1 + (isdigit((unsigned char)word[length + 1]) != 0);
    return *word == '.' || word_length(word) <= (*stem == 'r');
}

static bool is_x86_word(const char *word)
{
    return first_word_in(word, "rax rbx rcx rdx rsi rdi rbp rsp rip eax ebx ecx edx esi edi ebp "
                               "esp ax bx cx dx si di al bl cl dl ah ch sil dil st ptr") ||
           is_numbered(word, "r") || is_numbered(word, "xmm") || is_numbered(word, "ymm") ||
           is_numbered(word, "zmm") || is_numbered(word, "mm") || is_numbered(word, "k");
}

static bool is_aarch64_register(const char *word)
{
    const char stem[] = {(char)tolower((unsigned char)*word), '\0'};
    return strchr("xwvqdsz", *stem) && is_numbered(word, stem);
}

static Dialect dialect_of_line(const char *text)
{
    bool past_mnemonic = false;
    while (*text && !strchr("#\"<", *text) && strncmp(text, "//", 2) != 0) {
        size_t length = word_length(text);
        if (*text == '%' && is_x86_word(text + 1))
            return DIALECT_ATT;
        if (length && past_mnemonic && is_x86_word(text))
            return DIALECT_INTEL;
        if (length && past_mnemonic && is_aarch64_register(text) && text[-1] != '$')
            return strchr(text, '%') ? DIALECT_UNKNOWN : DIALECT_AARCH64;
        if (length && !past_mnemonic && text[length] != ':') {
            if (*text == '.')
                break;
            past_mnemonic = true;
        }
        text += length ? length : 1;
    }
    return DIALECT_UNKNOWN;
}

Dialect dialect_detect(char *const lines[], size_t count)
{
    enum { ENOUGH_VOTES = 500 };
    size_t votes[DIALECT_UNKNOWN + 1] = {0};
    Dialect best = DIALECT_UNKNOWN;
    for (size_t i = 0; i < count && votes[best] < ENOUGH_VOTES; i++) {
        Dialect dialect = dialect_of_line(lines[i]);
        if (dialect != DIALECT_UNKNOWN && ++votes[dialect] > votes[best])
            best = dialect;
    }
    return best;
}
