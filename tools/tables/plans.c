#include "tables/plans.h"

#include <unistd.h>

#include "base/memory.h"
#include "io/writer.h"
#include "tables/mixes.h"

/* Reads a table's mixes in their canonical spelling, whatever forms they hold. */
typedef struct {
    Table *table;
    Column column;
    Names *forms;
    Mix mix;
    Text spelling;
} Speller;

static Speller speller_open(const char *path)
{
    Table *table = table_open(path, "mix");
    return (Speller){.table = table, .column = table_require(table, "mix"), .forms = names_new()};
}

static const char *speller_next(Speller *speller)
{
    if (!table_next(speller->table))
        return NULL;
    mix_parse(&speller->mix, table_cell(speller->table, speller->column), speller->forms,
              table_place(speller->table));
    text_clear(&speller->spelling);
    mix_format(&speller->mix, speller->forms, &speller->spelling);
    return text_string(&speller->spelling);
}

static void speller_close(Speller *speller)
{
    table_close(speller->table);
    names_free(speller->forms);
    mix_free(&speller->mix);
    text_free(&speller->spelling);
}

void plan_read_exclusions(Plan *plan, Strings paths)
{
    for (size_t i = 0; i < paths.count; i++) {
        Speller speller = speller_open(paths.items[i]);
        for (const char *spelling; (spelling = speller_next(&speller));)
            plan_exclude(plan, spelling);
        speller_close(&speller);
    }
}

static void keep_mix(Plan *plan, const Mix *mix, bool *is_new)
{
    for (size_t i = 0; i < mix->term_count; i++)
        is_new[mix->terms[i].form] = false;
    plan_add(plan, mix);
}

static void keep_mixes(Plan *plan, const char *path, bool *is_new)
{
    Table *table = table_open(path, "mix");
    Column column = table_require(table, "mix");
    Mix mix = {0};
    while (table_next(table)) {
        char *gone =
            mix_parse_known(&mix, table_cell(table, column), plan->forms, table_place(table));
        if (!gone)
            keep_mix(plan, &mix, is_new);
        free(gone);
    }
    mix_free(&mix);
    table_close(table);
}

void plan_continue(Plan *plan, const char *path)
{
    bool *is_new = allocate(names_count(plan->forms), sizeof *is_new);
    for (uint32_t form = 0; form < names_count(plan->forms); form++)
        is_new[form] = true;
    if (access(path, F_OK) == 0)
        keep_mixes(plan, path, is_new);
    plan->is_wanted = is_new;
    plan_add_singletons(plan);
}

void plan_write(const Plan *plan, Destination destination)
{
    Writer *writer = writer_open(destination, "mix");
    for (size_t i = 0; i < plan_count(plan); i++) {
        writer_cell(writer, plan_mix(plan, i));
        writer_end_row(writer);
    }
    writer_close(writer);
}

void mixes_copy_except(const char *path, Strings excluded, Destination destination)
{
    Plan barred = plan_start(NULL);
    plan_read_exclusions(&barred, excluded);
    Speller speller = speller_open(path);
    Writer *writer = writer_extend(destination, speller.table, "");
    for (const char *spelling; (spelling = speller_next(&speller));) {
        if (names_find(barred.seen, spelling) != NO_NAME)
            continue;
        writer_pass(writer, speller.table);
        writer_end_row(writer);
    }
    writer_close(writer);
    speller_close(&speller);
    plan_free(&barred);
}
