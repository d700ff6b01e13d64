#include "tables/kernel_writer.h"

#include <fcntl.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/writer.h"
#include "isa/harness.h"

#define KERNEL_COLUMNS "layout\tcopies\tarch\tfeatures\tsetup\tbody\toverhead"

/* Kernels are long. In a pipe of the usual size, writer and reader would keep waking each other. */
enum { PIPE_BYTES = 1 << 20 };

struct KernelWriter {
    Arch arch;
    const Table *mixes;
    Writer *table; /* or else the rest */
    Output *assembly;
    Text text;
    size_t count;
};

static void flush_text(KernelWriter *writer)
{
    output_string(writer->assembly, text_string(&writer->text));
    text_clear(&writer->text);
}

KernelWriter *kernel_writer_open(Destination destination, Arch arch, bool as_assembly,
                                 const Table *mixes)
{
    KernelWriter *writer = allocate(1, sizeof *writer);
    if (is_standard_stream(destination.path))
        fcntl(STDOUT_FILENO, F_SETPIPE_SZ, PIPE_BYTES);
    writer->arch = arch;
    writer->mixes = mixes;
    if (as_assembly) {
        writer->assembly = output_open(destination);
        harness_header(&writer->text, arch);
        flush_text(writer);
    } else if (mixes) {
        writer->table = writer_extend(destination, mixes, KERNEL_COLUMNS);
    } else {
        writer->table = writer_open(destination, "mix\t" KERNEL_COLUMNS);
    }
    return writer;
}

static void add_function(KernelWriter *writer, const char *mix, unsigned layout,
                         const KernelText *kernel)
{
    char *symbol = format_string("kernel_%zu", ++writer->count);
    text_printf(&writer->text, "\n%s mix %s, layout %u, %u copies",
                writer->arch == ARCH_X86_64 ? "#" : "//", mix, layout, kernel->copies);
    harness_function(&writer->text, writer->arch, symbol, text_string(&kernel->setup),
                     text_string(&kernel->body));
    flush_text(writer);
    free(symbol);
}

static void add_text_cell(Writer *table, const Text *text)
{
    writer_cell(table, text->length ? text_string(text) : "-");
}

void kernel_writer_add(KernelWriter *writer, const char *mix, unsigned layout,
                       const KernelText *kernel)
{
    Writer *table = writer->table;
    if (!table) {
        add_function(writer, mix, layout, kernel);
        return;
    }
    if (writer->mixes)
        writer_pass(table, writer->mixes);
    else
        writer_cell(table, mix);
    writer_printf(table, "%u", layout);
    writer_printf(table, "%u", kernel->copies);
    writer_cell(table, arch_name(writer->arch));
    add_text_cell(table, &kernel->features);
    add_text_cell(table, &kernel->setup);
    add_text_cell(table, &kernel->body);
    if (kernel->is_chain)
        writer_printf(table, "%u", kernel->overhead);
    else
        writer_cell(table, "-");
    writer_end_row(table);
}

void kernel_writer_close(KernelWriter *writer)
{
    if (writer->table)
        writer_close(writer->table);
    else
        output_close(writer->assembly);
    text_free(&writer->text);
    free(writer);
}
