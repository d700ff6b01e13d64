/* Writes kernels, as the table that pm-run reads or as one assembly file. */
#pragma once

#include "io/output.h"
#include "io/table.h"
#include "isa/kernel.h"

typedef struct KernelWriter KernelWriter;

/* Each kernel gets the cells of the current row of `mixes`, which may be NULL. */
KernelWriter *kernel_writer_open(Destination destination, Arch arch, bool as_assembly,
                                 const Table *mixes);
void kernel_writer_add(KernelWriter *writer, const char *mix, unsigned layout,
                       const KernelText *kernel);
void kernel_writer_close(KernelWriter *writer);
