#include "isa/x87.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "isa/instruction.h"

enum { ST0 = 1, ST1 = 2 };

static const struct {
    const char *mnemonics;
    X87Effects effects;
} without_operands[] = {
    {"fld1 fldz fldpi fldl2e fldl2t fldlg2 fldln2", {.pushes = 1, .writes = ST0}},
    {"fabs fchs fsqrt frndint fsin fcos f2xm1", {.reads = ST0, .writes = ST0}},
    {"fprem fprem1 fscale", {.reads = ST0 | ST1, .writes = ST0}},
    {"fyl2x fyl2xp1 fpatan", {.reads = ST0 | ST1, .writes = ST1, .pops = 1}},
    {"fxtract fsincos fptan", {.reads = ST0, .pushes = 1, .writes = ST0 | ST1}},
    {"fcompp fucompp", {.reads = ST0 | ST1, .pops = 2}},
    {"ftst fxam", {.reads = ST0}},
    {"ffreep", {.pops = 1}},
};

/* The set with the first st(i) in the text; empty if there is none. */
static unsigned named_register(const char *text)
{
    const char *name = strstr(text, "st(");
    return name && name[3] >= '0' && name[3] < '0' + X87_DEPTH ? 1U << (name[3] - '0') : 0;
}

static bool is_arithmetic(const char *mnemonic)
{
    const char *stem = mnemonic + 1 + (mnemonic[1] == 'i');
    return starts_with(stem, "add") || starts_with(stem, "sub") || starts_with(stem, "mul") ||
           starts_with(stem, "div") || starts_with(stem, "cmov");
}

X87Effects x87_effects(const char *text)
{
    if (*text != 'f')
        return (X87Effects){0};
    char mnemonic[MAX_WORD_BYTES];
    size_t length = strcspn(text, " \t");
    snprintf(mnemonic, sizeof mnemonic, "%.*s", (int)length, text);
    const char *operands = text + length + strspn(text + length, " \t");
    for (size_t i = 0; i < COUNT_OF(without_operands); i++)
        if (word_among(mnemonic, without_operands[i].mnemonics))
            return without_operands[i].effects;

    unsigned named = named_register(operands), pops = ends_with(mnemonic, "p");
    if (word_among(mnemonic, "fld fild fbld"))
        return (X87Effects){.reads = named, .pushes = 1, .writes = ST0};
    if (word_among(mnemonic, "fst fstp fist fistp fisttp fbstp"))
        return (X87Effects){.reads = ST0, .writes = named, .pops = pops};
    if (!strcmp(mnemonic, "fxch"))
        return (X87Effects){.reads = ST0 | named, .writes = ST0 | named, .exchanges = true};
    if (strstr(mnemonic, "com"))
        return (X87Effects){.reads = ST0 | named, .pops = pops};
    if (!is_arithmetic(mnemonic))
        return (X87Effects){0};
    unsigned destination = starts_with(operands, "st(") && strchr(operands, ',') ? named : ST0;
    return (X87Effects){.reads = ST0 | named, .writes = destination, .pops = pops};
}
