/* Kernel tables as pm-run takes them: `mix` and `body`, and optionally `copies`, `arch`,
 * `features`, `setup` and, for a latency chain, `overhead`. */
#pragma once

#include "io/writer.h"
#include "isa/arch.h"
#include "model/mix.h"

/* One row. Its strings are borrowed, and "-" stands for an empty one. */
typedef struct {
    const char *mix, *features, *setup, *body;
    Arch arch;
    double copies;   /* of the mix in the body */
    double overhead; /* cycles per copy that belong to helper instructions */
    bool is_chain;   /* times a latency, not a throughput */
} KernelRow;

typedef struct {
    Table *table;
    Column mix, copies, arch, features, setup, body, overhead;
    Names *forms;
    Mix parsed;
    Text as_written, canonical; /* the last row's mix */
} KernelReader;

KernelReader kernel_reader_open(const char *path);
void kernel_reader_close(KernelReader *reader);

/* The next row, with its mix in the canonical spelling, valid until the next; false at the end. */
bool kernel_reader_next(KernelReader *reader, KernelRow *row);

/* Whether the column describes a kernel, and so says nothing about its mix. */
bool is_kernel_column(const char *name);

Writer *kernel_writer(Destination destination);
void kernel_write(Writer *writer, const KernelRow *row);
