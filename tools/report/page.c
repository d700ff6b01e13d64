#include "report/page.h"

#include <string.h>

#include "base/embed.h"
#include "base/memory.h"
#include "report/listings.h"
#include "report/markup.h"
#include "report/plots.h"

EMBED(report_template, "share/report/page.html");
EMBED(report_style, "share/report/style.css");
EMBED(report_script, "share/report/forms.js");

static void add_cpu(Text *out, const Report *report)
{
    markup_text(out, report->cpu ? report->cpu : "Unnamed processor");
}

static void add_source(Text *out, const Report *report)
{
    Provenance provenance = report->provenance;
    text_printf(out, "<p class=\"source %s\"><b>%s</b> <span class=\"sentence\">", provenance.kind,
                provenance.kind);
    if (strcmp(provenance.description, provenance.kind) != 0)
        markup_text(out, provenance.description);
    text_add(out, "</span></p>");
    if (strstr(provenance.kind, "simulated"))
        text_add(out, "\n<p class=\"caution\">The errors on this page say how well the mapping "
                      "copies a simulator. They say nothing about the real processor.</p>");
    if (report->seen_in_training) {
        text_add(out, "\n<p class=\"caution\">Held-out mixes that are also training mixes, and so "
                      "flatter the score: ");
        markup_count(out, report->seen_in_training);
        text_add(out, ".</p>");
    }
}

static void add_count_tile(Text *out, size_t count, const char *one, const char *many)
{
    text_add(out, "<li><b>");
    markup_count(out, count);
    text_printf(out, "</b> %s</li>\n", count == 1 ? one : many);
}

static void add_tiles(Text *out, const Report *report)
{
    Score score = predictions_score(report->heldout, &report->heldout->predictors[0]);
    text_printf(out, "<li class=\"lead\"><b>%.1f" PERCENT "</b> error against %s cycles</li>\n",
                score.mape, report->provenance.adjective);
    add_count_tile(out, score.count, "held-out mix", "held-out mixes");
    add_count_tile(out, names_count(report->mapping->forms), "form", "forms");
    add_count_tile(out, report->uops.count, "distinct µop", "distinct µops");
    add_count_tile(out, mapping_port_count(report->mapping), "port", "ports");
    if (report->mapping->width > 0)
        text_printf(out, "<li><b>%.3g</b> slots per cycle</li>\n", report->mapping->width);
}

static void add_heat_maps(Text *out, const Report *report)
{
    for (size_t i = 0; i < report->heldout->predictor_count; i++)
        plot_heat_map(out, report, i);
}

static void add_spread(Text *out, const Report *report)
{
    if (!plot_spread(out, report))
        text_add(out, "<p>These tables do not give the spread of their samples.</p>");
}

typedef struct {
    const char *name;
    void (*write)(Text *, const Report *);
    const char *markup; /* if there is nothing to write it */
} Slot;

/* Returns where the template goes on. */
static const char *fill_slot(Text *out, const Report *report, const char *at)
{
    const Slot slots[] = {
        {"{{style}}", .markup = report_style},
        {"{{script}}", .markup = report_script},
        {"{{version}}", .markup = PMKIT_VERSION},
        {"{{measured}}", .markup = report->provenance.adjective},
        {"{{cpu}}", add_cpu},
        {"{{source}}", add_source},
        {"{{tiles}}", add_tiles},
        {"{{scores}}", list_scores},
        {"{{heat maps}}", add_heat_maps},
        {"{{lengths}}", plot_lengths},
        {"{{ports}}", plot_ports},
        {"{{forms}}", list_forms},
        {"{{quality}}", list_quality},
        {"{{spread}}", add_spread},
        {"{{worst}}", list_worst},
    };
    for (const Slot *slot = slots; slot < slots + COUNT_OF(slots); slot++) {
        if (!starts_with(at, slot->name))
            continue;
        if (slot->write)
            slot->write(out, report);
        else
            text_add(out, slot->markup);
        return at + strlen(slot->name);
    }
    fail("share/report/page.html has an unknown slot at '%.20s'", at);
}

void page_write(Text *out, const Report *report)
{
    const char *rest = report_template;
    for (const char *slot; (slot = strstr(rest, "{{"));) {
        text_add_bytes(out, rest, (size_t)(slot - rest));
        rest = fill_slot(out, report, slot);
    }
    text_add(out, rest);
}
