#include "isa/arch.h"

#include <string.h>

static const char *const arch_names[ARCH_COUNT] = {"x86_64", "aarch64"};

const char *arch_name(Arch arch)
{
    return arch_names[arch];
}

bool arch_parse(const char *name, Arch *arch)
{
    for (Arch a = 0; a < ARCH_COUNT; a++) {
        if (!strcmp(name, arch_names[a])) {
            *arch = a;
            return true;
        }
    }
    return false;
}

#define FROM_8(p, s) p "8" s, p "9" s, p "10" s, p "11" s, p "12" s, p "13" s, p "14" s, p "15" s
#define TO_7(p) p "0", p "1", p "2", p "3", p "4", p "5", p "6", p "7"
#define TO_30(p)                                                                            \
    TO_7(p), FROM_8(p, ""), p "16", p "17", p "18", p "19", p "20", p "21", p "22", p "23", \
        p "24", p "25", p "26", p "27", p "28", p "29", p "30"
#define TO_31(p) TO_30(p), p "31"

/* The names of a bank's registers at one width. Of two rows for a width, the first is written. */
typedef struct {
    Bank bank;
    unsigned bits;
    char names[BANK_SIZE][sizeof(uint64_t)];
} Width;

static const Width x86_64_widths[] = {
    {BANK_GENERAL, 64, {"rax", "rcx", "rdx", "rbx", "rsp", "rbp", "rsi", "rdi", FROM_8("r", "")}},
    {BANK_GENERAL, 32, {"eax", "ecx", "edx", "ebx", "esp", "ebp", "esi", "edi", FROM_8("r", "d")}},
    {BANK_VECTOR, 128, {TO_31("xmm")}},
    {BANK_VECTOR, 256, {TO_31("ymm")}},
    {BANK_GENERAL, 8, {"al", "cl", "dl", "bl", "spl", "bpl", "sil", "dil", FROM_8("r", "b")}},
    {BANK_GENERAL, 16, {"ax", "cx", "dx", "bx", "sp", "bp", "si", "di", FROM_8("r", "w")}},
    {BANK_VECTOR, 512, {TO_31("zmm")}},
    {BANK_MASK, 64, {TO_7("k")}},
    {BANK_GENERAL, 8, {"ah", "ch", "dh", "bh"}},
    {0},
};

static const Width aarch64_widths[] = {
    {BANK_GENERAL, 64, {TO_30("x"), "xzr"}},
    {BANK_GENERAL, 32, {TO_30("w"), "wzr"}},
    {BANK_VECTOR, LANED_BITS, {TO_31("v")}},
    {BANK_VECTOR, 128, {TO_31("q")}},
    {BANK_VECTOR, 64, {TO_31("d")}},
    {BANK_VECTOR, 32, {TO_31("s")}},
    {BANK_VECTOR, 16, {TO_31("h")}},
    {BANK_VECTOR, 8, {TO_31("b")}},
    {BANK_GENERAL, 64, {[31] = "sp"}},
    {BANK_GENERAL, 32, {[31] = "wsp"}},
    {0},
};

static const Width *const widths[ARCH_COUNT] = {x86_64_widths, aarch64_widths};

bool register_parse(Arch arch, const char *name, size_t length, Register *reg)
{
    uint64_t wanted = 0, known; /* a name, padded with zeros */
    if (length == 0 || length >= sizeof wanted)
        return false;
    memcpy(&wanted, name, length);
    for (const Width *width = widths[arch]; width->bits; width++) {
        for (unsigned number = 0; number < BANK_SIZE; number++) {
            memcpy(&known, width->names[number], sizeof known);
            if (known == wanted) {
                *reg = (Register){width->bank, number, width->bits};
                return true;
            }
        }
    }
    return false;
}

const char *register_name(Arch arch, Register reg)
{
    for (const Width *width = widths[arch]; width->bits; width++)
        if (width->bank == reg.bank && width->bits == reg.bits)
            return width->names[reg.number];
    return "";
}

void register_set_add(RegisterSet *set, Register reg)
{
    if (reg.bits)
        set->banks[reg.bank] |= 1U << reg.number;
}

void register_set_join(RegisterSet *set, const RegisterSet *other)
{
    for (Bank bank = 0; bank < BANK_COUNT; bank++)
        set->banks[bank] |= other->banks[bank];
    set->flags |= other->flags;
}

bool register_set_has(const RegisterSet *set, Register reg)
{
    return reg.bits && (set->banks[reg.bank] >> reg.number & 1);
}

bool register_sets_meet(const RegisterSet *a, const RegisterSet *b)
{
    uint32_t common = a->flags & b->flags;
    for (Bank bank = 0; bank < BANK_COUNT; bank++)
        common |= a->banks[bank] & b->banks[bank];
    return common != 0;
}
