/* Forms tables: `form`, `arch`, `instruction`, and optionally `implicit`, `features`, `core`,
 * `before` and `traits`. A row may stand for a family of forms. */
#pragma once

#include "io/writer.h"
#include "isa/form.h"

/* Without an `instruction` column, as in a mapping, each name must be that of a built-in form or
 * spell its instruction as PMEvo's names do. */
Forms *forms_read(const char *path);

/* The names alone, for which any table with a `form` column will do. */
Names *form_names_read(const char *path);

/* Writes one form a row. */
Writer *forms_writer(Destination destination);
void forms_write_row(Writer *writer, const Form *form);
