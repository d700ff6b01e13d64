/* Which instructions can stand in for each other, and how well. */
#pragma once

#include <limits.h>

#include "isa/instruction.h"

/* A word that related mnemonics share, such as all conditions of cmov. It may point into
 * `mnemonic`. */
const char *kin_of(Arch arch, const char *mnemonic);

enum { TOO_FAR = INT_MAX };

/* Between two of one kin: 0 for the same signature, up to TOO_FAR. */
int kin_distance(Arch arch, const Instruction *wanted, const Instruction *offered);
