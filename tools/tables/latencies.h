/* A mapping's optional columns `latencies` and `core_parameters`, as in
 *
 *     op2>op1=3 address>op1~7.5 rax>rax=12..18 same>op1=none
 *     forward_vector=9 stack_sync=1
 *
 * where ~ marks a share of a round trip. Like `width`, the second is the same in every row. */
#pragma once

#include "io/table.h"
#include "model/latencies.h"
#include "model/mapping.h"

#define LATENCIES_COLUMN "latencies"
#define CORE_COLUMN "core_parameters"

/* Reads a mapping's current row, whose form has this number. */
void latencies_read_row(Latencies *latencies, const Table *table, uint32_t form);

/* Each appends a cell; "-" if nothing was measured. */
void latencies_format(FormLatencies latencies, Text *text);
void core_format(const Core *core, Text *text);
