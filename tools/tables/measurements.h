/* Measurement tables: `mix`, `cycles`, and optionally `disturbed` (0 or 1). */
#pragma once

#include "io/options.h"
#include "model/measurements.h"

/* Reads all the files, or stdin if there are none. A repeated mix gets the median of its
 * undisturbed values, or of all if it has none. */
Measurements *measurements_read(Strings paths);
