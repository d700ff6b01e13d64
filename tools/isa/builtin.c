/* The lists in isa/, carried inside the tools so that these work from anywhere. */
#include <string.h>

#include "base/embed.h"
#include "base/memory.h"
#include "isa/form.h"

EMBED(x86_64_list, "isa/x86_64.tsv");
EMBED(aarch64_list, "isa/aarch64.tsv");

/* The lists keep their columns in the order of Cell; a test holds them to that. */
Forms *forms_builtin(Arch arch)
{
    Forms *forms = forms_new();
    char *list = copy_string(arch == ARCH_X86_64 ? x86_64_list : aarch64_list), *rest = list;
    Place place = {"the built-in list of forms", 0};
    for (char *line; (line = strsep(&rest, "\n"));) {
        const char *cells[CELL_COUNT];
        if (++place.line == 1 || !*line)
            continue;
        for (Cell cell = 0; cell < CELL_COUNT; cell++)
            cells[cell] = line ? strsep(&line, "\t") : "";
        forms_add_row(forms, cells, place);
    }
    free(list);
    return forms;
}
