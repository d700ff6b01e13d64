#include "evolve/result.h"

#include <math.h>

#include "base/memory.h"
#include "model/support.h"
#include "model/witness.h"
#include "tables/mappings.h"

static void write_evidence(Writer *writer, const Inference *inference, uint32_t form,
                           const Witness *witness)
{
    bool is_pinned =
        mapping_find(inference->pins, names_get(inference->found.mapping->forms, form));
    writer_cell(writer, is_pinned ? "pinned" : witness->count ? "witnessed" : "fitted");
    Text text = {0};
    for (size_t i = 0; i < witness->count; i++) {
        text_add(&text, i ? ";" : "");
        mix_format(&witness->rows[i]->mix, inference->measurements->forms, &text);
        text_printf(&text, "=%.2f", witness->rows[i]->cycles);
    }
    writer_cell(writer, witness->count ? text_string(&text) : "-");
    text_free(&text);
}

void inference_write(const Inference *inference, Destination destination)
{
    const Mapping *mapping = inference->found.mapping;
    const double *agreement = inference->found.agreement;
    const char *source = inference->measurements->source;
    Support *support = support_find(mapping, inference->measurements);
    Witness *witnesses = witnesses_find(mapping, inference->measurements);
    char *added = format_string("mixes\terror%s\tevidence\twitness%s",
                                agreement ? "\tagreement" : "", source ? "\tsource" : "");
    Writer *writer = mapping_writer(mapping, destination, added);
    for (uint32_t form = 0; form < names_count(mapping->forms); form++) {
        mapping_write_form(writer, mapping, form);
        writer_printf(writer, "%zu", support[form].mixes);
        writer_number(writer, round(support[form].error * 100) / 100);
        if (agreement)
            writer_number(writer, round(agreement[form] * 100) / 100);
        write_evidence(writer, inference, form, &witnesses[form]);
        if (source)
            writer_cell(writer, source);
        mapping_end_row(writer, mapping, form);
    }
    writer_close(writer);
    free(added);
    free(witnesses);
    free(support);
}

void inference_write_partial(const Inference *inference, Destination destination)
{
    bool named = !is_standard_stream(destination.path);
    char *path = format_string("%s.partial", named ? destination.path : "mapping.tsv");
    bool gzip = named && (destination.gzip || ends_with(destination.path, ".gz"));
    inference_write(inference, (Destination){path, gzip});
    note("interrupted; the best mapping so far is in %s (--start goes on from it)", path);
    free(path);
}
