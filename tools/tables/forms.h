/* Forms tables: `form`, `arch`, `instruction`, and optionally `implicit`, `features`, `core`,
 * `before` and `traits`. A row may stand for a family of forms. */
#pragma once

#include "io/writer.h"
#include "isa/form.h"

/* A row without an `instruction` must name a built-in form, or spell its instruction as PMEvo's
 * names do. */
Forms *forms_read(const char *path);

/* The same for an open table, which it closes. Rows that hold plain assembly go to `add_assembly`,
 * which may be NULL. */
typedef void AddRow(Forms *forms, const char *const cells[CELL_COUNT], Place place);
Forms *forms_from(Table *table, AddRow *add_assembly);

/* Adds the form that a name stands for in such a row. False if there is none. */
bool forms_add_named(Forms *forms, const char *name, Place place);

/* The names alone, for which any table with a `form` column will do. */
Names *form_names_read(const char *path);

/* Writes one form a row. */
Writer *forms_writer(Destination destination);
void forms_write_row(Writer *writer, const Form *form);
