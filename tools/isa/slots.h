/* The cells of a form that name operands. */
#pragma once

#include "isa/form.h"

/* Fills in the slots and the implicit and fixed registers, from `arch` and `cells`. */
void form_parse_operands(Form *form, Place place);

/* "r", "w", "rw" or "n". */
const char *access_name(Access access);
