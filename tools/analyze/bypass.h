/* The cycles that a value loses on its way from one kind of vector unit to another. */
#pragma once

#include "isa/arch.h"
#include "model/core.h"

/* The others are moves, shuffles, logic, comparisons and conversions of floating-point values. */
typedef enum { UNIT_OTHER, UNIT_LOAD, UNIT_INTEGER, UNIT_ADD, UNIT_MULTIPLY } VectorUnit;

VectorUnit vector_unit_of(Arch arch, const char *mnemonic);
double bypass_cycles(const Core *core, VectorUnit from, VectorUnit to);
