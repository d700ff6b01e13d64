#include <math.h>

#include "base/memory.h"
#include "report/listings.h"
#include "report/markup.h"

enum { SLOTS, PREDICTED, ALONE, LATENCY, MIXES, ERROR, AGREEMENT, FIGURES };

/* A form with a greater error on its training mixes, in percent, or less agreement, is marked. */
#define DOUBTFUL_ERROR 10
#define DOUBTFUL_AGREEMENT 50

static const struct {
    const char *title, *explanation, *unit;
    int decimals;
} COLUMNS[FIGURES] = {
    [SLOTS] = {"Slots", "issue slots", "", 2},
    [PREDICTED] = {"Throughput", "cycles per instruction, by the mapping", "", 2},
    [ALONE] = {NULL, "cycles per instruction of the form alone, from the source", "", 2},
    [LATENCY] = {"Latency", "cycles until the result is ready", "", 1},
    [MIXES] = {"Mixes", "training mixes that hold the form", "", 0},
    [ERROR] = {"Error", "mean error on those mixes", PERCENT, 1},
    [AGREEMENT] = {"Agreement", "how far independent searches agree on the form", PERCENT, 0},
};

typedef struct {
    double of[FIGURES];
} Figures;

static Figures figures_of(const Report *report, uint32_t form)
{
    const Decomposition *decomposition = &report->mapping->of[form];
    FormFacts facts = report->facts[form];
    return (Figures){{[SLOTS] = report->mapping->width > 0 ? decomposition->slots : NAN,
                      [PREDICTED] = facts.predicted,
                      [ALONE] = facts.alone,
                      [LATENCY] = decomposition->latency,
                      [MIXES] = facts.mixes,
                      [ERROR] = facts.error,
                      [AGREEMENT] = 100 * facts.agreement}};
}

static void add_header(Text *out, const Report *report, const bool shown[FIGURES])
{
    text_add(out, "<thead><tr><th><button>Form</button></th>"
                  "<th class=\"uops\"><button>µops</button></th>");
    for (int i = 0; i < FIGURES; i++)
        if (shown[i])
            text_printf(out, "<th title=\"%s\"><button class=\"sentence\">%s</button></th>",
                        COLUMNS[i].explanation,
                        COLUMNS[i].title ? COLUMNS[i].title : report->provenance.adjective);
    text_add(out, "</tr></thead>");
}

static void add_uops(Text *out, const Decomposition *decomposition)
{
    text_printf(out, "<td class=\"uops\" data-count=\"%llu\">",
                (unsigned long long)decomposition_size(decomposition));
    for (size_t i = 0; i < decomposition->uop_count; i++) {
        text_add(out, "<code>");
        if (decomposition->uops[i].count > 1)
            text_printf(out, "<b>%u*</b>", (unsigned)decomposition->uops[i].count);
        ports_format(decomposition->uops[i].ports, out);
        text_add(out, "</code> ");
    }
    text_add(out, decomposition->uop_count ? "</td>" : "none</td>");
}

static void add_row(Text *out, const Report *report, uint32_t form, const bool shown[FIGURES])
{
    Figures figures = figures_of(report, form);
    bool doubtful =
        figures.of[ERROR] > DOUBTFUL_ERROR || figures.of[AGREEMENT] < DOUBTFUL_AGREEMENT;
    text_printf(out, "<tr%s><td class=\"form\">", doubtful ? " class=\"doubtful\"" : "");
    markup_text(out, names_get(report->mapping->forms, form));
    text_add(out, "</td>");
    add_uops(out, &report->mapping->of[form]);
    for (int i = 0; i < FIGURES; i++)
        if (shown[i])
            markup_number_cell(out, figures.of[i], COLUMNS[i].decimals, COLUMNS[i].unit);
    text_add(out, "</tr>\n");
}

void list_forms(Text *out, const Report *report)
{
    uint32_t count = names_count(report->mapping->forms);
    bool shown[FIGURES] = {0};
    for (uint32_t form = 0; form < count; form++) {
        Figures figures = figures_of(report, form);
        for (int i = 0; i < FIGURES; i++)
            shown[i] |= !isnan(figures.of[i]);
    }
    text_add(out, "<table id=\"form-table\">");
    add_header(out, report, shown);
    text_add(out, "<tbody>\n");
    for (uint32_t form = 0; form < count; form++)
        add_row(out, report, form, shown);
    text_add(out, "</tbody></table>");
}
