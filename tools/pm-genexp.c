#include <math.h>

#include "base/limits.h"
#include "base/memory.h"
#include "design/pairs.h"
#include "design/sampling.h"
#include "tables/forms.h"
#include "tables/mappings.h"
#include "tables/measurements.h"
#include "tables/plans.h"

static bool singletons, pairs, selecting, at_most;
static long random_count = -1, per_form = -1, probes = -1, length = 5, shortest, seed = 1;
static Strings excluded, mapping_paths;
static const char *earlier_path;

static const Command genexp_command = {
    .name = "pm-genexp",
    .operands = "[FORMS | SINGLETON_MEASUREMENTS | MIXES]",
    .most_operands = 1,
    .summary = "Writes the mixes to measure. The first seven options each name a kind; give one.\n"
               "--pairs and --probes read measurements of singletons, --select reads mixes, and\n"
               "the others read forms.",
    .example = "pm-genexp --random 2000 --length 5 --seed 1 --exclude train.tsv.gz forms.tsv",
    .options =
        (const Option[]){
            {"singletons", OPTION_FLAG, &singletons, NULL, "every form alone"},
            {"pairs", OPTION_FLAG, &pairs, NULL, "the paper's pairs, plain and balanced"},
            {"random", OPTION_INTEGER, &random_count, "N", "N random mixes", 0, 1e8},
            {"per-form", OPTION_INTEGER, &per_form, "N", "N random mixes around every form", 0,
             1e4},
            {"probes", OPTION_INTEGER, &probes, "N", "every form beside each of N probe forms", 0,
             1e3},
            {"select", OPTION_FLAG, &selecting, NULL, "the rows of a table that are not excluded"},
            {"length", OPTION_INTEGER, &length, "L", "instructions in a random mix (5)", 1,
             MAX_MIX_TERMS},
            {"shortest", OPTION_INTEGER, &shortest, "L", "draw lengths from this to --length", 1,
             MAX_MIX_TERMS},
            {"seed", OPTION_INTEGER, &seed, "S", "of the random draws (1)", 0, MAX_SEED},
            {"at-most", OPTION_FLAG, &at_most, NULL,
             "do not draw again for a repeated or excluded mix"},
            {"exclude", OPTION_LIST, &excluded, "MIXES",
             "never write these mixes; may be repeated"},
            {"mapping", OPTION_LIST, &mapping_paths, "FILE",
             "a rough mapping to choose by; may be repeated"},
            {"keep", OPTION_STRING, &earlier_path, "MIXES",
             "keep these, and add only mixes with new forms"},
            {0},
        },
};

static void check_options(void)
{
    if (singletons + pairs + selecting + (random_count >= 0) + (per_form >= 0) + (probes >= 0) != 1)
        fail_usage("give one of --singletons, --pairs, --random, --per-form, --probes, --disagree "
                   "and --select");
    if (shortest > length)
        fail_usage("--shortest %ld is more than --length %ld", shortest, length);
    if (probes >= 0 && mapping_paths.count != 1)
        fail_usage("--probes needs one --mapping");
}

static Plan start_plan(const Names *forms)
{
    Plan plan = plan_start(forms);
    plan_read_exclusions(&plan, excluded);
    if (earlier_path)
        plan_continue(&plan, earlier_path);
    return plan;
}

static void write_pairs(const char *path, Destination destination)
{
    Measurements *measurements = measurements_read((Strings){&path, path != NULL});
    double *alone = measurements_alone(measurements);
    for (uint32_t form = 0; form < names_count(measurements->forms); form++)
        if (isnan(alone[form]))
            fail_at((Place){path ? path : "stdin"},
                    "form '%s' is not measured alone (see pm-genexp --singletons)",
                    names_get(measurements->forms, form));
    Plan plan = start_plan(measurements->forms);
    if (pairs) {
        plan_add_pairs(&plan, alone);
    } else {
        Mapping *rough = mapping_read(mapping_paths.items[0]);
        plan_add_probes(&plan, alone, rough, (size_t)probes);
        mapping_free(rough);
    }
    plan_write(&plan, destination);
    plan_free(&plan);
    free(alone);
    measurements_free(measurements);
}

static void write_mixes(const char *path, Destination destination)
{
    Names *forms = form_names_read(path);
    if (!names_count(forms))
        fail_at((Place){path ? path : "stdin"}, "the table holds no form");
    Plan plan = start_plan(forms);
    Sampling sampling = {(uint64_t)seed, (uint32_t)(shortest ? shortest : length), (uint32_t)length,
                         !at_most};
    if (singletons)
        plan_add_singletons(&plan);
    else if (per_form >= 0)
        plan_add_random_per_form(&plan, (size_t)per_form, sampling);
    else
        plan_add_random(&plan, (size_t)random_count, sampling);
    if (!at_most && !earlier_path && (long)plan_count(&plan) < random_count)
        warning("found only %zu such mixes, not %ld", plan_count(&plan), random_count);
    plan_write(&plan, destination);
    plan_free(&plan);
    names_free(forms);
}

int main(int argc, char **argv)
{
    Arguments arguments = options_parse(&genexp_command, argc, argv);
    check_options();
    if (selecting)
        mixes_copy_except(operand(&arguments, 0), excluded, arguments.output);
    else if (pairs || probes >= 0)
        write_pairs(operand(&arguments, 0), arguments.output);
    else
        write_mixes(operand(&arguments, 0), arguments.output);
    return 0;
}
