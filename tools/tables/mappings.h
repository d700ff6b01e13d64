/* Mapping tables: `form`, `uops`, and optionally `slots`, `width` and `latency`. */
#pragma once

#include "io/writer.h"
#include "model/mapping.h"

Mapping *mapping_read(const char *path);
void mapping_write(const Mapping *mapping, Destination destination);

/* For a table with further columns: `added` names them, separated by tabs. Begin each row with
 * mapping_write_form, add the further cells and end the row. */
Writer *mapping_writer(const Mapping *mapping, Destination destination, const char *added);
void mapping_write_form(Writer *writer, const Mapping *mapping, uint32_t form);
