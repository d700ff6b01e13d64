/* One line of a table as cells, with padding and spreadsheet quoting undone. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* A zeroed Cells is ready for use. */
typedef struct {
    char **items;
    size_t count;
    size_t filled;   /* up to the last cell that is not empty */
    bool open_quote; /* a cell starts a quote that this line does not close */
    char *bytes;
    size_t item_capacity, byte_capacity;
} Cells;

/* A cell is quoted only if the quotes enclose all of it and those inside are doubled. Any other
 * quote is an ordinary character. */
void cells_split(Cells *cells, const char *line, char separator);
void cells_free(Cells *cells);

/* How many cells equal `name`, in any case. */
size_t cells_count_equal(const Cells *cells, const char *name);
