/* The operands of a form: the placeholders in its instruction, and the registers that it fixes. */
#pragma once

#include "isa/form.h"

#define ALPHANUMERIC "abcdefghijklmnopqrstuvwxyz0123456789"

/* Fills in the placeholders and the implicit and fixed registers, from `arch` and `cells`. */
void form_parse_operands(Form *form, Place place);

/* "r", "w", "rw" or "n". */
const char *access_name(Access access);

/* The type of a placeholder for such a register: "r64", "ymm", "x" and so on. */
const char *register_type_name(Arch arch, Register reg);
