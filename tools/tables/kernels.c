#include "tables/kernels.h"

#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "isa/host.h"
#include "tables/mixes.h"

KernelReader kernel_reader_open(const char *path)
{
    Table *table = table_open(path, "mix");
    if (table_find(table, "body") == NO_COLUMN)
        fail_at(table_place(table), "no column 'body' (pm-emit turns mixes into kernels)");
    return (KernelReader){
        .table = table,
        .mix = table_require(table, "mix"),
        .copies = table_find(table, "copies"),
        .arch = table_find(table, "arch"),
        .features = table_find(table, "features"),
        .setup = table_find(table, "setup"),
        .body = table_require(table, "body"),
        .overhead = table_find(table, "overhead"),
        .forms = names_new(),
    };
}

void kernel_reader_close(KernelReader *reader)
{
    table_close(reader->table);
    names_free(reader->forms);
    mix_free(&reader->parsed);
    text_free(&reader->as_written);
    text_free(&reader->canonical);
}

static const char *cell_or_dash(const Table *table, Column column)
{
    return table_has(table, column) ? table_cell(table, column) : "-";
}

/* The layouts of a mix follow each other, so it is parsed only once. */
static const char *read_mix(KernelReader *reader)
{
    const char *cell = table_cell(reader->table, reader->mix);
    if (!reader->as_written.length || strcmp(cell, text_string(&reader->as_written)) != 0) {
        mix_parse(&reader->parsed, cell, reader->forms, table_place(reader->table));
        text_clear(&reader->as_written);
        text_add(&reader->as_written, cell);
        text_clear(&reader->canonical);
        mix_format(&reader->parsed, reader->forms, &reader->canonical);
    }
    return text_string(&reader->canonical);
}

static Arch read_arch(const Table *table, Column column)
{
    Arch arch = host_arch();
    if (table_has(table, column) && !arch_parse(table_cell(table, column), &arch))
        fail_at(table_place(table), "unknown arch '%.50s' (write x86_64 or aarch64)",
                table_cell(table, column));
    return arch;
}

bool kernel_reader_next(KernelReader *reader, KernelRow *row)
{
    Table *table = reader->table;
    if (!table_next(table))
        return false;
    if (!table_has(table, reader->body))
        fail_at(table_place(table), "the body is empty (join its instructions by '; ')");
    bool is_chain = table_has(table, reader->overhead);
    *row = (KernelRow){
        .arch = read_arch(table, reader->arch),
        .copies = table_has(table, reader->copies) ? table_positive(table, reader->copies) : 1,
        .overhead = is_chain ? table_number(table, reader->overhead) : 0,
        .is_chain = is_chain,
    };
    row->mix = read_mix(reader);
    row->features = cell_or_dash(table, reader->features);
    row->setup = cell_or_dash(table, reader->setup);
    row->body = cell_or_dash(table, reader->body);
    return true;
}

bool is_kernel_column(const char *name)
{
    static const char *const NAMES[] = {"layout", "copies", "arch",    "features",
                                        "setup",  "body",   "overhead"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (!strcasecmp(name, NAMES[i]))
            return true;
    return false;
}

Writer *kernel_writer(Destination destination)
{
    return writer_open(destination, "mix\tcopies\tarch\tfeatures\tsetup\tbody\toverhead");
}

void kernel_write(Writer *writer, const KernelRow *row)
{
    /* Every digit, since both numbers are part of the cache's key. */
    writer_cell(writer, row->mix);
    writer_printf(writer, "%.17g", row->copies);
    writer_cell(writer, arch_name(row->arch));
    writer_cell(writer, row->features);
    writer_cell(writer, row->setup);
    writer_cell(writer, row->body);
    if (row->is_chain)
        writer_printf(writer, "%.17g", row->overhead);
    else
        writer_cell(writer, "-");
    writer_end_row(writer);
}
