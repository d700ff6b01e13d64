/* For people: the table of pressure, then the verdict in words. */
#include <string.h>

#include "views/text_grid.h"
#include "views/view.h"

typedef struct {
    Text text;
    const Analysis *analysis;
    const Costing *costing;
    int place_width;
} Page;

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static void add_title(Page *page)
{
    static const char *const kinds[] = {"Marked region", "Loop", "All the code"};
    const Region *region = page->analysis->region;
    text_add(&page->text, page->analysis->number > 1 ? "\n\n" : "");
    text_add(&page->text, kinds[region->kind]);
    if (*region->name) {
        text_add(&page->text, region->kind == REGION_MARKED ? " " : " in ");
        text_plain(&page->text, region->name, SIZE_MAX);
    }
    text_add(&page->text, region->lines[0]->line ? ", lines " : ", addresses ");
    text_place(&page->text, region->lines[0], 0);
    text_add(&page->text, " to ");
    text_place(&page->text, region->lines[region->count - 1], 0);
    text_printf(&page->text, ": %zu instruction%s\n\n", region->count, plural(region->count));
}

/* "port 0", "ports 0, 1 and 5", "ports 0 to 3 and 8" */
static void add_ports(Text *text, Ports ports)
{
    text_printf(text, "port%s ", plural(ports_size(ports)));
    for (uint64_t rest = ports; rest;) {
        bool is_first = rest == ports;
        unsigned first = ports_first((Ports)rest);
        unsigned run = (unsigned)__builtin_ctzll(~(rest >> first));
        run = run > 2 ? run : 1;
        rest = rest >> (first + run) << (first + run);
        text_printf(text, "%s%c", is_first ? "" : rest ? ", " : " and ", port_name(first));
        if (run > 1)
            text_printf(text, " to %c", port_name(first + run - 1));
    }
}

static void add_limit(Page *page, Limit limit)
{
    const Analysis *analysis = page->analysis;
    if (limit == LIMIT_PORTS) {
        add_ports(&page->text, analysis->busiest);
    } else if (limit == LIMIT_ISSUE) {
        text_printf(&page->text, "the issue width (%.6g slots at %.3g a cycle)", analysis->slots,
                    page->costing->mapping->width);
    } else if (limit == LIMIT_SPLITS) {
        text_printf(&page->text, "accesses that cross a cache line (%.3g an iteration)",
                    analysis->splits);
    } else {
        text_add(&page->text, "a loop-carried dependency chain");
        if (analysis->chain_iterations > 1)
            text_printf(&page->text, " over %u iterations", analysis->chain_iterations);
    }
}

static void add_mention(Page *page, const Step *step)
{
    text_place(&page->text, step->line, page->place_width);
    text_add(&page->text, "  ");
    text_plain(&page->text, step->line->written, SIZE_MAX);
}

static void add_verdict(Page *page)
{
    const Analysis *analysis = page->analysis;
    text_printf(&page->text, "\n%s%.2f cycles per iteration",
                analysis_is_lower_bound(analysis) ? "A lower bound: " : "", analysis->cycles);
    if (analysis->limit != LIMIT_NONE) {
        text_add(&page->text, ", limited by ");
        add_limit(page, analysis->limit);
    }
    text_add(&page->text, analysis->limit == LIMIT_CHAIN ? ":\n" : ".\n");
    for (size_t i = 0; i < analysis->region->count && analysis->limit == LIMIT_CHAIN; i++) {
        if (analysis->steps[i].on_chain) {
            add_mention(page, &analysis->steps[i]);
            text_add_char(&page->text, '\n');
        }
    }
}

/* What the user would run into after lifting the limit. */
static void add_next_limit(Page *page)
{
    const Analysis *analysis = page->analysis;
    Limit next = LIMIT_NONE;
    for (Limit limit = 0; limit < LIMIT_NONE; limit++)
        if (limit != analysis->limit &&
            analysis->bounds[limit] > (next == LIMIT_NONE ? 0 : analysis->bounds[next]))
            next = limit;
    if (next == LIMIT_NONE)
        return;
    text_printf(&page->text, "The next bound is %.2f cycles, from ", analysis->bounds[next]);
    add_limit(page, next);
    text_add(&page->text, ".\n");
}

static void add_reason(Text *text, const Step *step)
{
    text_add(text, "  (");
    if (step->line->problem) {
        text_add(text, "assembler: ");
        text_plain(text, step->line->problem, SIZE_MAX);
    } else if (step->form) {
        text_add(text, step->status == STATUS_UNKNOWN ? "the mapping lacks " : "as ");
        text_plain(text, step->form, SIZE_MAX);
    } else {
        text_add(text, "no form matches");
    }
    text_add(text, ")\n");
}

static void add_list(Page *page, Status status, const char *sign, const char *remark)
{
    size_t count = page->analysis->count_of[status];
    if (!count)
        return;
    text_printf(&page->text, "%s %zu instruction%s %s:\n", sign, count,
                count == 1 ? " is" : "s are", remark);
    for (size_t i = 0; i < page->analysis->region->count; i++) {
        const Step *step = &page->analysis->steps[i];
        if (step->status == status) {
            add_mention(page, step);
            add_reason(&page->text, step);
        }
    }
}

/* What bears on this region's result. */
static void add_caveats(Page *page)
{
    const Analysis *analysis = page->analysis;
    Text *text = &page->text;
    add_list(page, STATUS_UNKNOWN, "?", "unknown and left out");
    add_list(page, STATUS_APPROXIMATE, "~", "counted as a similar form");
    if (analysis->calls)
        text_printf(text, "The time spent in %zu call%s is left out.\n", analysis->calls,
                    plural(analysis->calls));
    if (analysis->inner_branches)
        text_add(text, "There are branches within: each instruction counts once, taken or not.\n");
    if (analysis->untimed)
        text_printf(text, "The mapping has no latency for %zu instruction%s on the chain.\n",
                    analysis->untimed, plural(analysis->untimed));
}

static void show(View *view, const Analysis *analysis)
{
    Page page = {{0}, analysis, view->costing, text_place_width(analysis->region)};
    add_title(&page);
    view->merged_ports |= text_grid(&page.text, analysis, view->costing);
    add_verdict(&page);
    add_next_limit(&page);
    add_caveats(&page);
    for (Status status = 0; status < STATUS_COUNT; status++)
        view->seen[status] |= analysis->count_of[status] > 0;
    output_bytes(view->output, page.text.bytes, page.text.length);
    text_free(&page.text);
}

static void open_text(View *view, Destination destination)
{
    view->output = output_open(destination);
}

/* The legend, once for all regions. */
static void close_text(View *view)
{
    Text legend = {0};
    if (view->merged_ports)
        text_add(&legend, "A column that names several ports gives the cycles on each of them.\n");
    if (view->seen[STATUS_FUSED])
        text_add(&legend,
                 "+ is a branch that shares the issue slot of the instruction before it.\n");
    if (view->seen[STATUS_IDIOM])
        text_add(&legend, "0 is a zero idiom, which waits for nothing.\n");
    if (!view->costing->has_latencies)
        text_add(&legend, "The mapping has no latencies, so only throughput is considered.\n");
    if (legend.length)
        output_printf(view->output, "\n%s", legend.bytes);
    text_free(&legend);
    output_close(view->output);
}

const ViewFormat text_view = {open_text, show, close_text};
