/* plant SEED PORTS FORMS    writes a planted machine's mapping
 * plant SEED                turns the output of pm-sim into noisy measurements */
#include <stdlib.h>

#include "support/planted.h"
#include "tables/mappings.h"

static void write_machine(uint64_t seed, unsigned ports, uint32_t forms)
{
    Mapping *mapping = planted_machine(seed, ports, forms);
    mapping_write(mapping, (Destination){0});
    mapping_free(mapping);
}

static void write_measurements(uint64_t seed)
{
    Table *table = table_open(NULL, "mix");
    Column mix = table_require(table, "mix"), predicted = table_require(table, "predicted");
    Writer *writer = writer_open((Destination){0}, "mix\tcycles");
    while (table_next(table)) {
        writer_cell(writer, table_cell(table, mix));
        writer_number(writer, planted_measurement(seed, table_cell(table, mix),
                                                  table_number(table, predicted)));
        writer_end_row(writer);
    }
    writer_close(writer);
    table_close(table);
}

int main(int argc, char **argv)
{
    set_program_name("plant");
    if (argc == 4)
        write_machine(strtoull(argv[1], NULL, 10), strtoul(argv[2], NULL, 10),
                      strtoul(argv[3], NULL, 10));
    else if (argc == 2)
        write_measurements(strtoull(argv[1], NULL, 10));
    else
        fail_usage("give SEED PORTS FORMS, or SEED alone");
    return 0;
}
