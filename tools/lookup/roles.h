/* Roles for port sets and further resources, inferred from the forms that use them.
 * share/doc/lookup.md gives the method. */
#pragma once

#include "lookup/work.h"
#include "model/mapping.h"

typedef struct Roles Roles;

/* Borrows the mapping. `forms` may lack any of its names. */
Roles *roles_infer(const Mapping *mapping, const Forms *forms);
void roles_free(Roles *roles);

/* Appends the `roles` cell of a form, as in "p01=FP divide;p23=load;r0=divider". */
void roles_format(const Roles *roles, uint32_t form, Text *text);

/* Appends what such a cell, which may be NULL, says of a port set or resource. */
void role_in_cell(const char *cell, const char *key, Text *text);
