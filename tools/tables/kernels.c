#include "tables/kernels.h"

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
}

static char *copy_cell(const Table *table, Column column)
{
    return copy_string(table_has(table, column) ? table_cell(table, column) : "-");
}

static char *read_mix(KernelReader *reader)
{
    Text spelling = {0};
    mix_parse(&reader->parsed, table_cell(reader->table, reader->mix), reader->forms,
              table_place(reader->table));
    mix_format(&reader->parsed, reader->forms, &spelling);
    return text_release(&spelling);
}

static Arch read_arch(const Table *table, Column column)
{
    Arch arch = host_arch();
    if (table_has(table, column) && !arch_parse(table_cell(table, column), &arch))
        fail_at(table_place(table), "unknown arch '%.50s' (write x86_64 or aarch64)",
                table_cell(table, column));
    return arch;
}

bool kernel_reader_next(KernelReader *reader, Kernel *kernel)
{
    Table *table = reader->table;
    if (!table_next(table))
        return false;
    if (!table_has(table, reader->body))
        fail_at(table_place(table), "the body is empty (join its instructions by '; ')");
    bool is_chain = table_has(table, reader->overhead);
    *kernel = (Kernel){
        .arch = read_arch(table, reader->arch),
        .copies = table_has(table, reader->copies) ? table_positive(table, reader->copies) : 1,
        .overhead = is_chain ? table_number(table, reader->overhead) : 0,
        .is_chain = is_chain,
        .place = table_place(table),
    };
    kernel->mix = read_mix(reader);
    kernel->features = copy_cell(table, reader->features);
    kernel->setup = copy_cell(table, reader->setup);
    kernel->body = copy_cell(table, reader->body);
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

void kernel_write(Writer *writer, const Kernel *kernel)
{
    /* Every digit, since both numbers are part of the cache's key. */
    writer_cell(writer, kernel->mix);
    writer_printf(writer, "%.17g", kernel->copies);
    writer_cell(writer, arch_name(kernel->arch));
    writer_cell(writer, kernel->features);
    writer_cell(writer, kernel->setup);
    writer_cell(writer, kernel->body);
    if (kernel->is_chain)
        writer_printf(writer, "%.17g", kernel->overhead);
    else
        writer_cell(writer, "-");
    writer_end_row(writer);
}
