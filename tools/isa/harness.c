#include "isa/harness.h"

#include <string.h>

#include "isa/target.h"

void harness_fill_arena(void *arena)
{
    /* As a double 1.0000002, as floats 1.0000001 and 1.875: products and quotients drift slowly,
     * and none is a power of two, by which some dividers take a short cut. */
    const uint64_t pattern = 0x3ff000003f800001;
    for (size_t i = 0; i < HARNESS_ARENA_BYTES; i += sizeof pattern)
        memcpy((char *)arena + i, &pattern, sizeof pattern);
    /* The same bits would be no valid number to the x87. */
    const uint64_t long_double[] = {0x8000000000000001, 0x3fff};
    for (size_t i = LONG_DOUBLE_AREA; i < STORE_AREA; i += sizeof long_double)
        memcpy((char *)arena + i, long_double, sizeof long_double);
}

const char *harness_syntax(Arch arch)
{
    return target_of(arch)->syntax;
}

void harness_header(Text *text, Arch arch)
{
    const Target *target = target_of(arch);
    text_printf(text, "%s%s.section .note.GNU-stack, \"\", %%progbits\n.text\n\n%s", target->syntax,
                target->directives, target->entry_routine);
}

static void add_lines(Text *text, const char *instructions)
{
    if (!strcmp(instructions, "-"))
        return;
    while (*(instructions += strspn(instructions, "; "))) {
        size_t length = strcspn(instructions, ";");
        text_add_bytes(text, "    ", 4);
        text_add_bytes(text, instructions, length);
        text_add_char(text, '\n');
        instructions += length;
    }
}

bool harness_has_wide_vectors(const char *instructions)
{
    return strstr(instructions, "ymm") || strstr(instructions, "zmm");
}

void harness_function(Text *text, Arch arch, const char *symbol, const char *setup,
                      const char *body)
{
    const Target *target = target_of(arch);
    text_printf(text, "\n.globl %s\n.type %s, %%function\n%s:\n%s", symbol, symbol, symbol,
                target->call_entry);
    add_lines(text, setup);
    text_add(text, ".p2align 6\n2:\n");
    add_lines(text, body);
    text_add(text, target->end_loop);
    /* Upper halves left in use would slow the SSE code of the next kernel. */
    if (arch == ARCH_X86_64 && (harness_has_wide_vectors(setup) || harness_has_wide_vectors(body)))
        text_add(text, "    vzeroupper\n");
    text_add(text, "    ret\n");
}
