/* Related mnemonics, which CPUs tend to run alike, and how much two such instructions differ. */
#pragma once

#include <limits.h>

#include "isa/instruction.h"

/* A string that related mnemonics share, such as all conditions of cmov. It may point into
 * `mnemonic`. */
const char *mnemonic_group(Arch arch, const char *mnemonic);

enum { TOO_FAR = INT_MAX };

/* Between two instructions of one group: 0 for the same signature, up to TOO_FAR. */
int related_distance(Arch arch, const Instruction *wanted, const Instruction *offered);
