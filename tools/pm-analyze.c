#include <string.h>

#include "asm/catalog.h"
#include "asm/program.h"
#include "io/options.h"
#include "io/progress.h"
#include "tables/mappings.h"
#include "views/view.h"

static const char *format = "text", *forms_path;
static ProgramOptions program_options;

static const Option options[] = {
    {"format", OPTION_CHOICE, &format, "text|tsv|json|mix", "what to write (default: text)"},
    PROGRAM_OPTIONS(program_options),
    {"forms", OPTION_STRING, &forms_path, "FILE",
     "the mapping's forms, if they are not the built-in ones"},
    {0},
};

static const Command command = {
    .name = "pm-analyze",
    .operands = "MAPPING [FILE]",
    .least_operands = 1,
    .most_operands = 2,
    .summary = "Predicts the cycles of the loops in assembly, an object file or a binary, and says "
               "what limits them.",
    .example = "gcc -O2 -S -o - dot.c | pm-analyze out/native/mapping.tsv.gz -",
    .options = options,
};

static const ViewFormat *view_format(void)
{
    if (!strcmp(format, "text"))
        return &text_view;
    if (!strcmp(format, "json"))
        return &json_view;
    return !strcmp(format, "tsv") ? &tsv_view : &mix_view;
}

/* Returns the number of unknown instructions. */
static size_t show_regions(const Costing *costing, const Regions *regions, Destination destination)
{
    View view = {costing, mapping_port_count(costing->mapping)};
    Simulator *simulator = simulator_new(costing->mapping);
    Progress progress = progress_start("analysing");
    size_t unknown = 0;
    view_format()->open(&view, destination);
    for (size_t i = 0; i < regions->count; i++) {
        Analysis analysis = analysis_of(costing, simulator, &regions->items[i], i + 1);
        view_format()->show(&view, &analysis);
        unknown += analysis.count_of[STATUS_UNKNOWN];
        analysis_free(&analysis);
        if (destination.path)
            progress_update(&progress, (double)i / (double)regions->count, NULL);
    }
    progress_finish(&progress);
    view_format()->close(&view);
    simulator_free(simulator);
    return unknown;
}

int main(int argc, char **argv)
{
    Arguments arguments = options_parse(&command, argc, argv);
    const char *path = operand(&arguments, 1) ? operand(&arguments, 1) : "-";
    if (!strcmp(path, "-") && !strcmp(operand(&arguments, 0), "-"))
        fail_usage("the mapping and the code cannot both come from stdin");

    Mapping *mapping = mapping_read(operand(&arguments, 0));
    Forms *forms = catalog_read(mapping, forms_path);
    Program program = program_read(path, &program_options, forms->arch);
    forms = catalog_for_arch(forms, mapping, program.listing->arch);
    Costing costing = costing_new(mapping, forms);
    size_t unknown = show_regions(&costing, &program.regions, arguments.output);
    if (unknown && (view_format() != &text_view || program.regions.count > 1))
        warning("%zu unknown instruction%s left out, so the result is a lower bound", unknown,
                unknown == 1 ? " is" : "s are");

    costing_free(&costing);
    program_free(&program);
    forms_free(forms);
    mapping_free(mapping);
    return 0;
}
