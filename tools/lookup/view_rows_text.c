#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "lookup/fields.h"
#include "lookup/views.h"

enum { LABEL_WIDTH = 12 };

static void add_heading(const Description *description, Text *text)
{
    const char *cpu = description->cpu, *source = description->source;
    if (cpu && !(source && strstr(source, cpu)))
        text_printf(text, "%s%s", cpu, source ? ", " : "");
    text_add(text, source ? source : "");
    if (source_is_simulated(source))
        text_add(text, "\nThese are a simulator's figures, not those of the real processor.");
    text_add(text, text->length ? "\n\n" : "");
}

static void add_paragraph(const InstructionTable *table, uint32_t row, Text *text)
{
    Text fields = {0};
    row_assembly(&table->rows[row], text);
    row_fields(table, row, &fields);
    for (char *rest = fields.bytes, *line; (line = strsep(&rest, "\n")) && *line;) {
        const char *label = strsep(&line, "\t");
        int extra_bytes = starts_with(label, "µ");
        text_printf(text, "\n  %-*s%s", LABEL_WIDTH + extra_bytes, label, line);
    }
    text_add(text, "\n");
    text_free(&fields);
}

static void add_line(const InstructionTable *table, uint32_t row, Text *text)
{
    text_printf(text, "  %10.2f  ", row_throughput(table, row));
    if (isnan(row_latency(table, row)))
        text_printf(text, "%7s", "-");
    else
        text_printf(text, "%7.1f", row_latency(table, row));
    text_printf(text, "  %-9s  ", row_evidence(table, row));
    row_uses(table, row, USES_UOPS, text);
    Text resources = {0};
    row_uses(table, row, USES_LIMITING_RESOURCES, &resources);
    text_printf(text, "%s%s\n", resources.length ? "; " : "", text_string(&resources));
    text_free(&resources);
}

static void add_lines(const InstructionTable *table, const uint32_t *rows, size_t count, Text *text)
{
    Text *assembly = allocate(count, sizeof *assembly);
    int width = (int)strlen("instruction");
    for (size_t i = 0; i < count; i++) {
        row_assembly(&table->rows[rows[i]], &assembly[i]);
        width = (int)assembly[i].length > width ? (int)assembly[i].length : width;
    }
    text_printf(text, "%-*s  throughput  latency  evidence   µops; limiting resources\n", width,
                "instruction");
    for (size_t i = 0; i < count; i++) {
        text_printf(text, "%-*s", width, assembly[i].bytes);
        add_line(table, rows[i], text);
        text_free(&assembly[i]);
    }
    text_printf(text,
                "\n%s; times are in cycles. --long adds latencies by operand and witnesses.\n",
                counted(count, "form", "forms").text);
    free(assembly);
}

void view_rows_as_text(const InstructionTable *table, const uint32_t *rows, size_t count,
                       bool in_full, Destination destination)
{
    Text text = {0};
    add_heading(&table->described->description, &text);
    for (size_t i = 0; in_full && i < count; i++) {
        text_add(&text, i ? "\n" : "");
        add_paragraph(table, rows[i], &text);
    }
    if (!in_full)
        add_lines(table, rows, count, &text);
    Output *output = output_open(destination);
    output_bytes(output, text.bytes, text.length);
    output_close(output);
    text_free(&text);
}
