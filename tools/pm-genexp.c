#include <math.h>

#include "base/limits.h"
#include "base/memory.h"
#include "design/pairs.h"
#include "design/sampling.h"
#include "search/design.h"
#include "search/interview.h"
#include "tables/forms.h"
#include "tables/mappings.h"
#include "tables/measurements.h"
#include "tables/plans.h"

static bool singletons, pairs, selecting, scarce, at_most;
static long random_count = -1, per_form = -1, probes = -1, disputed = -1, length = 5, shortest,
            seed = 1;
static Strings excluded, mapping_paths;
static const char *record_path;

static const Command genexp_command = {
    .name = "pm-genexp",
    .operands = "[FORMS | MEASUREMENTS | MIXES]",
    .most_operands = 1,
    .summary = "Writes the mixes to measure. The first seven options each name a kind; give one.\n"
               "--pairs, --probes and --scarce read measurements, --select reads mixes, and\n"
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
            {"disagree", OPTION_INTEGER, &disputed, "N",
             "the N mixes on which mappings differ most", 0, 1e7},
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
            {"scarce", OPTION_FLAG, &scarce, NULL,
             "with --disagree: ask by the few measurements so far"},
            {"keep", OPTION_STRING, &record_path, "FILE",
             "record the choice here, and later add only mixes with new forms"},
            {0},
        },
};

static void check_options(void)
{
    int kinds = singletons + pairs + selecting + (random_count >= 0) + (per_form >= 0) +
                (probes >= 0) + (disputed >= 0);
    if (kinds != 1)
        fail_usage("give one of --singletons, --pairs, --random, --per-form, --probes, --disagree "
                   "and --select");
    if (shortest > length)
        fail_usage("--shortest %ld is more than --length %ld", shortest, length);
    if (probes >= 0 && mapping_paths.count != 1)
        fail_usage("--probes needs one --mapping");
    if (disputed >= 0 && mapping_paths.count < 2)
        fail_usage("--disagree needs two or more of --mapping");
    if (scarce && (disputed < 0 || record_path))
        fail_usage("--scarce needs --disagree, and does not go with --keep");
    if (record_path && probes < 0 && disputed < 0)
        fail_usage("--keep is for --probes and --disagree; the other kinds repeat by themselves");
}

static double *times_alone(const Measurements *measurements, Place place)
{
    double *alone = measurements_alone(measurements);
    for (uint32_t form = 0; form < names_count(measurements->forms); form++)
        if (isnan(alone[form]))
            fail_at(place, "form '%s' is not measured alone (see pm-genexp --singletons)",
                    names_get(measurements->forms, form));
    return alone;
}

static void add_random(Plan *plan, Sampling sampling)
{
    plan_add_random(plan, (size_t)random_count, sampling);
    if (!at_most && (long)plan_count(plan) < random_count)
        warning("found only %zu such mixes, not %ld", plan_count(plan), random_count);
}

static Mapping *read_rough(const char *path, const Names *forms)
{
    Mapping *mapping = mapping_read(path);
    for (uint32_t form = 0; scarce && form < names_count(forms); form++)
        if (names_find(mapping->forms, names_get(forms, form)) == NO_NAME)
            fail_at((Place){path},
                    "form '%s' is missing (infer the mappings from these measurements)",
                    names_get(forms, form));
    return mapping;
}

/* The table that was read; only the forms are always there. */
typedef struct {
    const Names *forms;
    const Measurements *measurements;
    const double *alone;
} Given;

/* Only `share` of the forms have had no mixes chosen yet. */
static void add_mixes(Plan *plan, Given given, double share)
{
    Sampling sampling = {(uint64_t)seed, (uint32_t)(shortest ? shortest : length), (uint32_t)length,
                         !at_most};
    Mapping **rough = allocate(mapping_paths.count, sizeof(Mapping *));
    for (size_t i = 0; i < mapping_paths.count; i++)
        rough[i] = read_rough(mapping_paths.items[i], plan->forms);

    if (singletons)
        plan_add_singletons(plan);
    else if (pairs)
        plan_add_pairs(plan, given.alone);
    else if (probes >= 0)
        plan_add_probes(plan, given.alone, rough[0], (size_t)probes);
    else if (per_form >= 0)
        plan_add_random_per_form(plan, (size_t)per_form, sampling);
    else if (random_count >= 0)
        add_random(plan, sampling);
    else if (scarce)
        plan_add_interview(plan, (size_t)disputed, rough, mapping_paths.count, given.measurements,
                           sampling);
    else if (share > 0)
        plan_add_disputed(plan, (size_t)ceil(share * (double)disputed), rough, mapping_paths.count,
                          names_count(plan->forms), sampling);

    for (size_t i = 0; i < mapping_paths.count; i++)
        mapping_free(rough[i]);
    free(rough);
}

static void write_mixes(Given given, Destination destination)
{
    Plan plan = plan_start(given.forms);
    plan_read_exclusions(&plan, excluded);
    for (size_t i = 0; scarce && given.measurements && i < given.measurements->count; i++)
        plan_exclude_mix(&plan, &given.measurements->rows[i].mix);
    if (record_path) {
        size_t usual_count = (size_t)(probes >= 0 ? probes * names_count(given.forms) : disputed);
        Record record = plan_continue(&plan, record_path, usual_count);
        add_mixes(&plan, given, record.share_of_new_forms);
        plan_record(&plan, record);
    } else {
        add_mixes(&plan, given, 1);
    }
    plan_write(&plan, destination);
    plan_free(&plan);
}

int main(int argc, char **argv)
{
    Arguments arguments = options_parse(&genexp_command, argc, argv);
    check_options();
    const char *path = operand(&arguments, 0);
    Place place = {path ? path : "stdin"};
    if (selecting) {
        mixes_copy_except(path, excluded, arguments.output);
    } else if (pairs || probes >= 0 || scarce) {
        Measurements *measurements = measurements_read((Strings){&path, path != NULL});
        double *alone = times_alone(measurements, place);
        write_mixes((Given){measurements->forms, measurements, alone}, arguments.output);
        free(alone);
        measurements_free(measurements);
    } else {
        Names *forms = form_names_read(path);
        if (!names_count(forms))
            fail_at(place, "the table holds no form");
        write_mixes((Given){forms}, arguments.output);
        names_free(forms);
    }
    return 0;
}
