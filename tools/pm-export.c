#include <string.h>

#include "export/export.h"
#include "io/options.h"
#include "tables/descriptions.h"

static const char *format, *forms_path, *name = "pmkit";

static const Option options[] = {
    {"format", OPTION_CHOICE, &format, "osaca|llvm|pmevo|json", "what to write (required)"},
    {"name", OPTION_STRING, &name, "NAME", "what the model calls the CPU (default: pmkit)"},
    {"forms", OPTION_STRING, &forms_path, "FILE",
     "the mapping's forms, if they are not the built-in ones"},
    {0},
};

static const Command command = {
    .name = "pm-export",
    .operands = "[MAPPING]",
    .most_operands = 1,
    .summary = "Writes a mapping as a model for OSACA or LLVM, or as JSON.",
    .example = "pm-export --format osaca out/native/mapping.tsv.gz -o ~/.osaca/data/zen1.yml",
    .options = options,
};

static void export_instructions(const Mapping *mapping, Description *description, Text *text)
{
    description_make_catalog(description, mapping, forms_path);
    const Forms *forms = description->forms;
    Costing costing = costing_new(mapping, forms);
    Entries entries = entries_of(&costing, forms);
    if (!strcmp(format, "osaca"))
        export_osaca(&entries, name, text);
    else
        export_llvm(&entries, name, text);
    entries_free(&entries);
    costing_free(&costing);
}

int main(int argc, char **argv)
{
    Arguments arguments = options_parse(&command, argc, argv);
    if (!format)
        fail_usage("say what to write with --format osaca, llvm, pmevo or json");

    Description description;
    Mapping *mapping = mapping_read_described(operand(&arguments, 0), &description);
    Text text = {0};
    if (!strcmp(format, "pmevo"))
        export_pmevo(mapping, name, &text);
    else if (!strcmp(format, "json"))
        export_json(mapping, name, &text);
    else
        export_instructions(mapping, &description, &text);

    Output *output = output_open(arguments.output);
    output_bytes(output, text.bytes, text.length);
    output_close(output);
    text_free(&text);
    description_free(&description);
    mapping_free(mapping);
    return 0;
}
