/* The features that an instruction outside the lists is assumed to need. */
#pragma once

#include "isa/form.h"

/* Those of `model`, a listed form of a related mnemonic, corrected for the instruction's encoding
 * and width; without a model, those of the encoding alone. The caller frees the string. */
char *features_assumed(Arch arch, const Instruction *instruction, const Form *model);
