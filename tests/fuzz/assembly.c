/* Assembly text and disassemblers' listings, up to where they go to the assembler. */
#include "asm/statements.h"
#include "fuzz/harness.h"

static void parse(void)
{
    Statements statements = statements_read("-", DIALECT_ATT, "f");
    statements_free(&statements);
}

void fuzz_prepare(void)
{
}

void fuzz_one(void)
{
    fuzz_parse(parse);
}
