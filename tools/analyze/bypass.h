/* The cycles that a value loses on its way from one kind of vector unit to another. */
#pragma once

#include "isa/arch.h"
#include "model/core.h"

/* UNIT_MULTIPLY stands for all floating-point work but additions and shuffles. The others are
 * moves. */
typedef enum {
    UNIT_OTHER,
    UNIT_LOAD,
    UNIT_INTEGER,
    UNIT_ADD,
    UNIT_MULTIPLY,
    UNIT_SHUFFLE
} VectorUnit;

VectorUnit vector_unit_of(Arch arch, const char *mnemonic);
double bypass_cycles(const Core *core, VectorUnit from, VectorUnit to);
