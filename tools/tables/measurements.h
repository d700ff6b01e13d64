/* Measurement tables: `mix`, `cycles`, and optionally `disturbed` (0 or 1). */
#pragma once

#include "io/options.h"
#include "io/table.h"
#include "model/measurements.h"

/* Reads all the files, or stdin if there are none. A repeated mix gets the median of its
 * undisturbed values, or of all if it has none. */
Measurements *measurements_read(Strings paths);

/* The `disturbed` cell of the current row; false if it is empty or the column is NO_COLUMN. */
bool measurement_is_disturbed(const Table *table, Column disturbed);
