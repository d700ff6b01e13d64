/* What a concrete instruction reads and writes. */
#pragma once

#include "isa/match.h"
#include "model/latencies.h"

/* x86-64's stack and frame pointers, and what a push stores. */
enum { STACK_POINTER = 4, FRAME_POINTER = 5, STACK_BYTES = 8 };

/* How an instruction treats each operand, and what it touches without naming it. */
typedef struct {
    Access access[MAX_OPERANDS];
    RegisterSet reads, writes;
} Marks;

Marks marks_of_form(const Form *form);

/* By the architecture's customs, for an instruction that no form describes. */
Marks marks_guessed(Arch arch, const Instruction *instruction);

/* Corrects the marks of a related form, where the instruction's implicit operands differ. */
Marks marks_fitted(Marks marks, Arch arch, const Instruction *instruction);

Role role_of(Arch arch, const Instruction *instruction);

/* Fills in all of the match but its form. */
void add_effects(Match *match, Arch arch, const Instruction *instruction, const Marks *marks);

/* The name under which an implicit register has latencies; END_COUNT if it has none. */
End implicit_end(Arch arch, Register reg);

/* The bank whose plain moves an access of so many bits is measured against. */
Bank forwarding_bank(bool has_vector_operand, unsigned bits);
