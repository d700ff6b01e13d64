/* Kernel tables as pm-run takes them: `mix` and `body`, and optionally `copies`, `arch`,
 * `features`, `setup` and, for a latency chain, `overhead`. */
#pragma once

#include "io/writer.h"
#include "measure/kernel.h"
#include "model/mix.h"

typedef struct {
    Table *table;
    Column mix, copies, arch, features, setup, body, overhead;
    Names *forms;
    Mix parsed;
} KernelReader;

KernelReader kernel_reader_open(const char *path);
void kernel_reader_close(KernelReader *reader);

/* The next row as a waiting kernel, with its mix in the canonical spelling; false at the end. */
bool kernel_reader_next(KernelReader *reader, Kernel *kernel);

/* Whether the column describes a kernel, and so says nothing about its mix. */
bool is_kernel_column(const char *name);

Writer *kernel_writer(Destination destination);
void kernel_write(Writer *writer, const Kernel *kernel);
