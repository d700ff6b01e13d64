#include "tables/forms.h"

#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "isa/insn.h"
#include "tables/mixes.h"

static void require_some(size_t count, const Table *table)
{
    if (count == 0)
        fail_at((Place){table_place(table).path, 0}, "the table has no forms");
}

/* Spreadsheets and data frames write 1 as 1.0, 1,0, 1E+00 or TRUE. */
static const char *plain_flag(const char *cell)
{
    if (!strcasecmp(cell, "true") || !strcasecmp(cell, "false"))
        return strlen(cell) == strlen("true") ? "1" : "0";
    bool is_whole = (*cell == '0' || *cell == '1') && cell[1] != '0' && cell[1] &&
                    !cell[1 + strspn(cell + 1, ".,0eE+")];
    return !is_whole ? cell : *cell == '1' ? "1" : "0";
}

static Forms *read_described(Table *table)
{
    Forms *forms = forms_new();
    Column columns[CELL_COUNT];
    for (Cell cell = 0; cell < CELL_COUNT; cell++)
        columns[cell] =
            (cell <= CELL_INSTRUCTION ? table_require : table_find)(table, cell_names[cell]);
    while (table_next(table)) {
        const char *cells[CELL_COUNT];
        for (Cell cell = 0; cell < CELL_COUNT; cell++)
            cells[cell] = table_cell(table, columns[cell]);
        cells[CELL_CORE] = plain_flag(cells[CELL_CORE]);
        forms_add_row(forms, cells, table_place(table));
    }
    return forms;
}

static void add_named(Forms *forms, Forms *const builtin[ARCH_COUNT], const char *name, Place place)
{
    if (strstr(name, "((") && insn_add_named(forms, name, place))
        return;
    /* A few names, such as nop, exist in both architectures. */
    for (Arch turn = 0; turn < ARCH_COUNT; turn++) {
        const Form *form = forms_find(builtin[(forms->arch + turn) % ARCH_COUNT], name);
        if (form) {
            forms_add_row(forms, (const char *const *)form->cells, place);
            return;
        }
    }
    fail_at(place,
            "'%s' is no built-in form (pm-forms lists those), and the table has no 'instruction' "
            "column to describe it",
            name);
}

static Forms *read_named(Table *table)
{
    Forms *forms = forms_new();
    Forms *const builtin[ARCH_COUNT] = {forms_builtin(ARCH_X86_64), forms_builtin(ARCH_AARCH64)};
    Column name = table_require(table, "form");
    while (table_next(table))
        add_named(forms, builtin, table_cell(table, name), table_place(table));
    for (Arch arch = 0; arch < ARCH_COUNT; arch++)
        forms_free(builtin[arch]);
    return forms;
}

static bool is_described(const Table *table)
{
    return table_find(table, cell_names[CELL_INSTRUCTION]) != NO_COLUMN;
}

Forms *forms_read(const char *path)
{
    Table *table = table_open(path, "form");
    Forms *forms = is_described(table) ? read_described(table) : read_named(table);
    require_some(forms->count, table);
    table_close(table);
    return forms;
}

Names *form_names_read(const char *path)
{
    Table *table = table_open(path, "form");
    Names *names = names_new();
    if (is_described(table) && table_find(table, cell_names[CELL_ARCH]) != NO_COLUMN) {
        Forms *forms = read_described(table);
        for (size_t i = 0; i < forms->count; i++)
            names_add(names, forms->of[i].name);
        forms_free(forms);
    }
    for (Column name = table_require(table, "form"); table_next(table);) {
        form_name_check(table_cell(table, name), table_place(table));
        names_add(names, table_cell(table, name));
        form_count_check(names, table_place(table));
    }
    require_some(names_count(names), table);
    table_close(table);
    return names;
}

Writer *forms_writer(Destination destination)
{
    Text header = {0};
    for (Cell cell = 0; cell < CELL_COUNT; cell++)
        text_printf(&header, "%s%s", cell ? "\t" : "", cell_names[cell]);
    Writer *writer = writer_open(destination, text_string(&header));
    text_free(&header);
    return writer;
}

void forms_write_row(Writer *writer, const Form *form)
{
    for (Cell cell = 0; cell < CELL_COUNT; cell++)
        writer_cell(writer, *form->cells[cell] ? form->cells[cell] : "-");
    writer_end_row(writer);
}
