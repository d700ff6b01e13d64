/* Gathers what became of every kernel, by mix, and writes the measurements. */
#pragma once

#include "io/output.h"
#include "io/table.h"
#include "measure/source.h"

typedef struct {
    uint32_t mix;
    Reading reading;
} LayoutReading;

typedef struct {
    char **cells;  /* of the columns that are passed through */
    char *failure; /* the first among its layouts */
    uint32_t readings;
    bool skipped;
} MixOutcome;

typedef struct {
    Names *mixes; /* in the order of the input */
    MixOutcome *of;
    LayoutReading *readings;
    Column *passed;
    Text header;
    size_t capacity, reading_count, reading_capacity, passed_count;
} Tally;

/* Columns of the kernels table that are not ours are passed through from a mix's first row. */
Tally tally_start(const Table *kernels);
void tally_free(Tally *tally);

/* Notes the mix of the table's current row. */
void tally_expect(Tally *tally, const char *mix, const Table *kernels);

/* Books a kernel that is no longer waiting. */
void tally_add(Tally *tally, const Kernel *kernel);

size_t tally_count_measured(const Tally *tally);

/* One row for each mix with a reading: the fastest of its quiet layouts. Returns how many rows are
 * marked as disturbed. */
size_t tally_write(const Tally *tally, const Source *source, Destination destination);
