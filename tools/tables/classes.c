#include "tables/classes.h"

#include "io/writer.h"
#include "tables/mixes.h"

static uint32_t read_form(Classes *classes, const Table *table, Column column)
{
    form_name_check(table_cell(table, column), table_place(table));
    uint32_t form = classes_add_form(classes, table_cell(table, column));
    form_count_check(classes->forms, table_place(table));
    return form;
}

/* Both forms of a row are tied to its representative, whichever row names them first. */
static void assign(Classes *classes, uint32_t form, uint32_t representative, bool is_new,
                   Place place)
{
    uint32_t earlier = classes->representative[form];
    if (!is_new && earlier != representative)
        fail_at(place, "form '%s' is in the classes of both '%s' and '%s' (keep one)",
                names_get(classes->forms, form), names_get(classes->forms, earlier),
                names_get(classes->forms, representative));
    classes->representative[form] = representative;
}

Classes *classes_read(const char *path)
{
    Table *table = table_open(path, "form");
    Column form_column = table_require(table, "form");
    Column representative_column = table_require(table, "representative");
    Classes *classes = classes_new();
    while (table_next(table)) {
        uint32_t known = names_count(classes->forms);
        uint32_t form = read_form(classes, table, form_column);
        uint32_t representative = read_form(classes, table, representative_column);
        assign(classes, representative, representative, false, table_place(table));
        assign(classes, form, representative, form >= known, table_place(table));
    }
    table_close(table);
    return classes;
}

void classes_write(const Classes *classes, Destination destination)
{
    Writer *writer = writer_open(destination, "form\trepresentative");
    for (uint32_t form = 0; form < names_count(classes->forms); form++) {
        writer_cell(writer, names_get(classes->forms, form));
        writer_cell(writer, names_get(classes->forms, classes->representative[form]));
        writer_end_row(writer);
    }
    writer_close(writer);
}
