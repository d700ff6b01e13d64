/* Checks, expands and filters instruction forms. */
#include <string.h>

#include "import/typed_forms.h"
#include "io/options.h"
#include "isa/host.h"
#include "tables/forms.h"

static bool core_only;
static const char *features, *builtin;

static const Command forms_command = {
    .name = "pm-forms",
    .operands = "[FORMS]",
    .most_operands = 1,
    .summary = "Checks instruction forms and writes them as a table with one form a row. FORMS is\n"
               "a table, where a row may stand for a family, or lines of ordinary assembly.",
    .example = "pm-forms --core --features host isa/x86_64.tsv",
    .options =
        (const Option[]){
            {"core", OPTION_FLAG, &core_only, NULL, "keep only the short list for quick runs"},
            {"features", OPTION_STRING, &features, "LIST",
             "keep only forms that run with these features, or on 'host'"},
            {"builtin", OPTION_CHOICE, &builtin, "x86_64|aarch64|host",
             "read pmkit's own list instead of FORMS"},
            {0},
        },
};

static Forms *read_forms(const char *path)
{
    Arch arch = host_arch();
    if (!builtin)
        return typed_forms_read(path);
    if (path)
        fail_usage("give --builtin or FORMS, not both");
    arch_parse(builtin, &arch);
    return forms_builtin(arch);
}

static bool can_run(const Form *form)
{
    if (features && !strcmp(features, "host"))
        return form->arch == host_arch() && host_has_features(form->cells[CELL_FEATURES]);
    return !features || form_runs_with(form, features);
}

int main(int argc, char **argv)
{
    Arguments arguments = options_parse(&forms_command, argc, argv);
    Forms *forms = read_forms(operand(&arguments, 0));
    Writer *out = forms_writer(arguments.output);
    size_t kept = 0, skipped = 0;

    for (size_t i = 0; i < forms->count; i++) {
        const Form *form = &forms->of[i];
        if (core_only && !form->core)
            continue;
        if (can_run(form)) {
            forms_write_row(out, form);
            kept++;
        } else {
            skipped++;
        }
    }
    if (kept == 0 && skipped == 0)
        fail("no form has 1 in the column 'core' (leave out --core)");
    if (kept == 0)
        fail("none of these %s forms runs with --features %s", arch_name(forms->arch), features);
    if (skipped)
        note("kept %zu forms, skipped %zu that need a feature which %s", kept, skipped,
             strcmp(features, "host") ? "is not listed" : "this CPU lacks");
    writer_close(out);
    forms_free(forms);
    return 0;
}
