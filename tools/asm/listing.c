#include "asm/listing.h"

#include "asm/words.h"
#include "base/memory.h"

Listing *listing_new(Arch arch)
{
    Listing *code = allocate(1, sizeof *code);
    code->arch = arch;
    code->strings = names_new();
    return code;
}

void listing_free(Listing *code)
{
    names_free(code->strings);
    free(code->lines);
    free(code->markers);
    free(code);
}

Line *listing_append(Listing *code, Line line)
{
    code->lines = grow(code->lines, &code->capacity, code->count + 1, sizeof line);
    code->lines[code->count] = line;
    return &code->lines[code->count++];
}

const char *listing_keep(Listing *code, const char *string)
{
    return string ? names_get(code->strings, names_add(code->strings, string)) : NULL;
}

size_t prefix_length(const char *instruction)
{
    static const char prefixes[] = "lock rep repe repz repne repnz bnd notrack data16 addr32 rex64 "
                                   "rex.w cs ds es fs gs ss xacquire xrelease";
    return first_word_in(instruction, prefixes) ? word_length(instruction) : 0;
}
