/* All that is known of a row, in words: what pm-lookup prints and the report shows on a click. */
#pragma once

#include "lookup/instructions.h"

/* Appends lines of a label, a tab and a value. A line without a label continues the one above. */
void row_fields(const InstructionTable *table, uint32_t row, Text *text);

typedef enum { USES_UOPS, USES_LIMITING_RESOURCES, USES_MINOR_RESOURCES } Uses;

/* Appends the row's µops, or its resources, as in "1*p01 (FP add) + 1*p23 (load)". */
void row_uses(const InstructionTable *table, uint32_t row, Uses which, Text *text);
