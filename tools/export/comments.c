#include "export/comments.h"

#include "io/quote.h"

void add_resource_role(const InstructionTable *table, uint32_t resource, Text *text)
{
    const Row *row = table->rows, *end = row + table->count;
    while (row < end && row->cost->resources[resource] == 0)
        row++;
    if (row < end)
        role_in_cell(row->roles, names_get(table->described->mapping->resources, resource), text);
}

static void add_quoted(Text *text, const char *comment, const char *label, const char *value)
{
    if (!value)
        return;
    text_printf(text, "%s %s: ", comment, label);
    quote_json(text, value);
    text_add(text, "\n");
}

void add_model_comments(const InstructionTable *table, const char *comment, Text *text)
{
    const Description *description = &table->described->description;
    const Mapping *mapping = table->described->mapping;
    add_quoted(text, comment, "CPU", description->cpu);
    add_quoted(text, comment, "Source", description->source);
    if (source_is_simulated(description->source))
        text_printf(text,
                    "%s The cycles were simulated: this copies a simulator, not a processor.\n",
                    comment);
    for (uint32_t i = 0; i < names_count(mapping->resources); i++) {
        Text label = {0}, role = {0};
        text_printf(&label, "%s is a limit that is no port", names_get(mapping->resources, i));
        add_resource_role(table, i, &role);
        add_quoted(text, comment, label.bytes, role.length ? role.bytes : "role unknown");
        text_free(&label);
        text_free(&role);
    }
    Ports closed = 0;
    for (uint32_t form = 0; form < table->count; form++)
        closed |= mapping->of[form].closes;
    if (closed) {
        text_printf(text, "%s Some forms close ", comment);
        ports_format(closed, text);
        text_add(text, " to others. This format cannot say so, and leaves it open.\n");
    }
}
