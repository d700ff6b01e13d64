/* Assembly text and disassemblers' listings, up to where they go to the assembler. */
#include "asm/disassembly.h"
#include "asm/masm.h"
#include "asm/source_text.h"
#include "fuzz/harness.h"

static void parse(void)
{
    PlainText text = plain_text_read("-", "stdin");
    Disassembly disassembly;
    if (disassembly_parse(&text, &disassembly))
        disassembly_free(&disassembly);
    Syntax syntax = syntax_detect(&text, ARCH_X86_64);
    if (syntax.assembler == ASSEMBLER_MASM)
        masm_convert(&text);
    Statements statements = source_text_parse(&text, syntax, "f");
    statements_free(&statements);
    plain_text_free(&text);
}

void fuzz_prepare(void)
{
}

void fuzz_one(void)
{
    fuzz_parse(parse);
}
