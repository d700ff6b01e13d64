/* For programs: one JSON object with every region. */
#include <inttypes.h>
#include <math.h>

#include "io/quote.h"
#include "views/view.h"

static void add_string(Text *text, const char *key, const char *value)
{
    text_printf(text, ", \"%s\": ", key);
    quote_json(text, value);
}

static void add_number(Text *text, const char *key, double value)
{
    text_printf(text, ", \"%s\": ", key);
    quote_json_number(text, value);
}

static void add_pressure(Text *text, const double on_port[], unsigned port_count)
{
    text_add(text, ", \"pressure\": [");
    for (unsigned port = 0; port < port_count; port++) {
        text_add(text, port ? ", " : "");
        quote_json_number(text, round(on_port[port] * 1e9) / 1e9);
    }
    text_add(text, "]");
}

static void add_step(Text *text, const View *view, const Analysis *analysis, const Step *step)
{
    double on_port[MAX_PORTS];
    Text uops = {0};
    pressure_of(&analysis->pressure, &step->cost, on_port);
    decomposition_format(&step->cost, &uops);
    if (step->line->line)
        text_printf(text, "\n    {\"line\": %zu", step->line->line);
    else
        text_printf(text, "\n    {\"address\": \"0x%" PRIx64 "\"", step->line->address);
    add_string(text, "instruction", step->line->written);
    add_string(text, "form", shown_form(step));
    add_string(text, "status", status_names[step->status]);
    if (step->line->problem)
        add_string(text, "problem", step->line->problem);
    add_string(text, "uops", text_string(&uops));
    add_number(text, "slots", view->costing->mapping->width > 0 ? step->cost.slots : NAN);
    add_number(text, "latency", step->cost.latency);
    add_number(text, "chain", step->on_chain ? step->chain_cycles : NAN);
    add_pressure(text, on_port, view->port_count);
    text_add(text, "}");
    text_free(&uops);
}

static void add_verdict(Text *text, const View *view, const Analysis *analysis)
{
    static const char *const kinds[] = {"marked", "loop", "whole"};
    Text ports = {0};
    ports_format(analysis->busiest, &ports);
    text_printf(text, "\n  {\"region\": %zu", analysis->number);
    add_string(text, "kind", kinds[analysis->region->kind]);
    add_string(text, "name", *analysis->region->name ? analysis->region->name : NULL);
    add_number(text, "cycles", analysis->cycles);
    add_string(text, "limit", limit_names[analysis->limit]);
    text_printf(text, ", \"lower_bound\": %s",
                analysis_is_lower_bound(analysis) ? "true" : "false");
    add_number(text, "unknown", (double)analysis->count_of[STATUS_UNKNOWN]);
    add_number(text, "port_cycles", analysis->bounds[LIMIT_PORTS]);
    add_number(text, "issue_cycles", analysis->bounds[LIMIT_ISSUE]);
    add_number(text, "chain_cycles", analysis->bounds[LIMIT_CHAIN]);
    add_number(text, "split_cycles", analysis->bounds[LIMIT_SPLITS]);
    add_string(text, "busiest_ports", text_string(&ports));
    add_pressure(text, analysis->pressure.on_port, view->port_count);
    text_free(&ports);
}

static void show(View *view, const Analysis *analysis)
{
    Text text = {0};
    text_add(&text, analysis->number > 1 ? "," : "");
    add_verdict(&text, view, analysis);
    text_add(&text, ", \"instructions\": [");
    for (size_t i = 0; i < analysis->region->count; i++) {
        text_add(&text, i ? "," : "");
        add_step(&text, view, analysis, &analysis->steps[i]);
    }
    text_add(&text, "]}");
    output_bytes(view->output, text.bytes, text.length);
    text_free(&text);
}

static void open_json(View *view, Destination destination)
{
    view->output = output_open(destination);
    output_printf(view->output, "{\"arch\": \"%s\", \"ports\": [", arch_name(view->costing->arch));
    for (unsigned port = 0; port < view->port_count; port++)
        output_printf(view->output, "%s\"%c\"", port ? ", " : "", port_name(port));
    output_string(view->output, "], \"regions\": [");
}

static void close_json(View *view)
{
    output_string(view->output, "]}\n");
    output_close(view->output);
}

const ViewFormat json_view = {open_json, show, close_json};
