/* The architectures, their registers and their flags. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/text.h"

typedef enum { ARCH_X86_64, ARCH_AARCH64, ARCH_COUNT } Arch;

/* "x86_64" and "aarch64". */
const char *arch_name(Arch arch);
bool arch_parse(const char *name, Arch *arch);

typedef enum { BANK_GENERAL, BANK_VECTOR, BANK_MASK, BANK_COUNT } Bank;
enum { BANK_SIZE = 32 };

/* A register at one of its widths: eax is {BANK_GENERAL, 0, 32}. Numbers are those of the
 * encoding. Zero bits means no register. */
typedef struct {
    uint8_t bank, number;
    uint16_t bits;
} Register;

/* AArch64's v0, which is q0 with lanes. */
enum { LANED_BITS = 129 };

/* Reads a lower-case name. ah to bh count as al to bl; sp, xzr and wzr have the number 31. */
bool register_parse(Arch arch, const char *name, size_t length, Register *reg);
const char *register_name(Arch arch, Register reg);

/* The status flags, by the letters of FLAG_LETTERS. AArch64's N is S, and its V is O. */
#define FLAG_LETTERS "CPAZSO"
enum { FLAG_C = 1, FLAG_P = 2, FLAG_A = 4, FLAG_Z = 8, FLAG_S = 16, FLAG_O = 32, FLAG_COUNT = 6 };

/* Whole registers, whatever the width used: bit n of a bank is register n. */
typedef struct {
    uint32_t banks[BANK_COUNT];
    uint32_t flags;
} RegisterSet;

void register_set_add(RegisterSet *set, Register reg);
void register_set_join(RegisterSet *set, const RegisterSet *other);
bool register_set_has(const RegisterSet *set, Register reg);
bool register_sets_meet(const RegisterSet *a, const RegisterSet *b);
