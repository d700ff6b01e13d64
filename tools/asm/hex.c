#include "asm/hex.h"

#include <string.h>

#include "asm/objdump.h"
#include "asm/words.h"
#include "io/output.h"
#include "io/scratch.h"

enum { WORD_BYTES = 4 };

typedef struct {
    Text bytes;
    bool has_digit; /* which tells it from a mnemonic such as fadd */
    bool only_words;
    size_t odd_line; /* the first with half a byte, from 1 */
} Hex;

static bool read_line(Hex *hex, const char *at, size_t number)
{
    while (*(at += strspn(at, " \t,\"'{}[]")) && !strchr("#;", *at) && !starts_with(at, "//")) {
        bool prefixed = starts_with(at, "0x") || starts_with(at, "0X") || starts_with(at, "\\x");
        at += prefixed ? 2 : 0;
        size_t digits = hex_length(at);
        if (!digits || digits != word_length(at))
            return false;
        hex->has_digit |= prefixed || strcspn(at, "0123456789") < digits;
        hex->only_words &= digits == 2 * (size_t)WORD_BYTES;
        if (prefixed && digits == 1)
            text_add_char(&hex->bytes, (char)hex_value(at, 1));
        else if (digits % 2 && !hex->odd_line)
            hex->odd_line = number;
        for (size_t i = 0; i + 1 < digits; i += 2)
            text_add_char(&hex->bytes, (char)hex_value(at + i, 2));
        at += digits;
    }
    return true;
}

static const char *write_bytes(const Hex *hex, Arch arch)
{
    const char *path = scratch_path("code.bin");
    Output *output = output_open((Destination){path});
    size_t mirror = arch == ARCH_AARCH64 && hex->only_words ? WORD_BYTES - 1 : 0;
    for (size_t i = 0; i < hex->bytes.length; i++)
        output_bytes(output, &hex->bytes.bytes[i ^ mirror], 1);
    output_close(output);
    return path;
}

/* After a byte that starts no instruction, those that follow would be misread. */
static void require_instructions(const Listing *code, size_t size, const char *name)
{
    size_t offset = 0;
    for (size_t i = 0; i < code->count && line_is_instruction(&code->lines[i]); i++)
        offset += code->lines[i].length;
    if (offset < size)
        fail_at((Place){name, 0}, "the bytes from offset %zu on are no whole %s instruction",
                offset, arch_name(code->arch));
}

static Listing *disassemble(const Hex *hex, Arch arch, const char *name)
{
    Listing *code = listing_new(arch);
    const char *machine = arch == ARCH_AARCH64 ? "-maarch64" : "-mi386:x86-64";
    if (!objdump_read(code, write_bytes(hex, arch),
                      (const char *[]){"-D", "-z", "-bbinary", machine, NULL}))
        binutils_fail(name, "disassemble");
    require_instructions(code, hex->bytes.length, name);
    for (size_t i = 0; i < code->count; i++)
        code->lines[i].function = code->lines[i].callee = NULL;
    return code;
}

Listing *hex_read(const PlainText *text, Arch arch)
{
    Hex hex = {.only_words = true};
    size_t read = 0;
    while (read < text->count && read_line(&hex, text->lines[read], read + 1))
        read++;
    Listing *code = NULL;
    if (read == text->count && hex.has_digit && hex.odd_line && hex.bytes.length > WORD_BYTES)
        fail_at((Place){text->name, hex.odd_line}, "hex bytes need an even number of digits");
    if (read == text->count && hex.has_digit && !hex.odd_line)
        code = disassemble(&hex, arch, text->name);
    text_free(&hex.bytes);
    return code;
}
