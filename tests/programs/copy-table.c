/* copy-table FILE: copies a table with a `mix` column through the shared reader and writer, and
 * checks its `cycles`, if it has any. */
#include "io/writer.h"

int main(int argc, char **argv)
{
    Table *table = table_open(argc > 1 ? argv[1] : NULL, "mix");
    Column cycles = table_find(table, "cycles");
    Writer *writer = writer_extend((Destination){0}, table, "");
    while (table_next(table)) {
        if (cycles != NO_COLUMN)
            table_positive(table, cycles);
        writer_pass(writer, table);
        writer_end_row(writer);
    }
    writer_close(writer);
    table_close(table);
    return 0;
}
