#include <math.h>

#include "base/memory.h"
#include "report/markup.h"
#include "report/plots.h"
#include "report/svg.h"

enum { MOST_ROWS = 48, ROW = 22, TOP = 28, BAR = 130, EXAMPLE_CHARACTERS = 44 };

#define MONOSPACE "font-family=\"ui-monospace, monospace\""
#define CHARACTER_WIDTH 7.3

/* Where the columns begin. */
typedef struct {
    unsigned ports;
    double grid, bars, examples, end;
} Layout;

/* Sets that share their lowest ports come together, so that the units of a core show as blocks. */
static int by_lowest_ports(const void *a, const void *b)
{
    Ports x = ((const UopUse *)a)->ports, y = ((const UopUse *)b)->ports;
    if (x == y)
        return 0;
    return x >> ports_first(x ^ y) & 1 ? -1 : 1;
}

static Layout layout_of(const Mapping *mapping, const UopUse *uses, size_t count)
{
    unsigned widest = 3;
    for (size_t i = 0; i < count; i++)
        if (ports_size(uses[i].ports) > widest)
            widest = ports_size(uses[i].ports);
    Layout layout = {mapping_port_count(mapping), round(24 + (widest + 1) * CHARACTER_WIDTH)};
    layout.bars = layout.grid + layout.ports * ROW + 16;
    layout.examples = layout.bars + BAR + 56;
    layout.end = round(layout.examples + EXAMPLE_CHARACTERS * CHARACTER_WIDTH + 8);
    return layout;
}

static void draw_header(Text *out, Layout layout)
{
    svg_label(out, layout.grid - 12, TOP - 9, "end", "µop");
    for (unsigned port = 0; port < layout.ports; port++)
        svg_label(out, layout.grid + (port + 0.5) * ROW - 1, TOP - 9, "middle", "%c",
                  port_name(port));
    svg_label(out, layout.bars, TOP - 9, "start", "forms that use it");
    svg_label(out, layout.examples, TOP - 9, "start", "the simplest of them");
}

static void draw_row(Text *out, const Report *report, Layout layout, UopUse use, double y)
{
    text_add(out, "<g data-uop=\"");
    ports_format(use.ports, out);
    text_printf(out, "\"><rect y=\"%g\" width=\"%g\" height=\"%d\" fill=\"#fff\"/>", y - 1,
                layout.end, ROW);
    svg_text_begin(out, layout.grid - 12, y + 14, "end", MONOSPACE);
    ports_format(use.ports, out);
    text_add(out, "</text>");
    for (unsigned port = 0; port < layout.ports; port++)
        text_printf(out,
                    "<rect x=\"%g\" y=\"%g\" width=\"%d\" height=\"%d\" rx=\"3\" fill=\"%s\"/>",
                    layout.grid + port * ROW, y, ROW - 2, ROW - 2,
                    use.ports >> port & 1 ? predictor_colour(0) : "#edf1f5");

    double length = fmax(1, (double)BAR * use.forms / report->uops.items[0].forms);
    text_printf(out, "<rect x=\"%g\" y=\"%g\" width=\"%.1f\" height=\"10\" fill=\"#9db8d9\"/>",
                layout.bars, y + 5, length);
    svg_label(out, layout.bars + length + 6, y + 14, "start", "%u", (unsigned)use.forms);
    svg_text_begin(out, layout.examples, y + 14, "start", MONOSPACE);
    markup_shortened(out, names_get(report->mapping->forms, use.example), EXAMPLE_CHARACTERS);
    text_add(out, "</text></g>\n");
}

void plot_ports(Text *out, const Report *report)
{
    size_t shown = report->uops.count < MOST_ROWS ? report->uops.count : MOST_ROWS;
    size_t left_out = report->uops.count - shown;
    UopUse *uses = duplicate(report->uops.items, shown, sizeof *uses);
    qsort(uses, shown, sizeof *uses, by_lowest_ports);
    Layout layout = layout_of(report->mapping, uses, shown);
    double bottom = TOP + (double)(shown * ROW);

    svg_begin(out, layout.end, bottom + (left_out ? ROW : 0) + 6, "The ports of each µop");
    draw_header(out, layout);
    for (size_t i = 0; i < shown; i++)
        draw_row(out, report, layout, uses[i], TOP + (double)(i * ROW));
    if (left_out)
        svg_label(out, layout.grid, bottom + 16, "start", "Rarer µops, not shown: %zu", left_out);
    svg_end(out);
    free(uses);
}
