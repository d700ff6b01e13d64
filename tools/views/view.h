/* Writes analyses one after the other, in one of pm-analyze's formats. */
#pragma once

#include "analyze/analysis.h"
#include "io/writer.h"

typedef struct {
    const Costing *costing;
    unsigned port_count;
    Output *output;                        /* for text and JSON */
    Writer *writer;                        /* for tables */
    bool merged_ports, seen[STATUS_COUNT]; /* what the legend of the text must explain */
} View;

typedef struct {
    void (*open)(View *view, Destination destination);
    void (*show)(View *view, const Analysis *analysis);
    void (*close)(View *view);
} ViewFormat;

extern const ViewFormat text_view, tsv_view, mix_view, json_view;

/* The name in the mapping, "branch", or NULL if the step is unknown. */
static inline const char *shown_form(const Step *step)
{
    return step->status == STATUS_UNKNOWN ? NULL : step->form;
}
