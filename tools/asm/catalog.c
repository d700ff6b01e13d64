#include "asm/catalog.h"

#include <string.h>

#include "isa/insn.h"
#include "tables/forms.h"

/* Also finds one name of the mapping that is no form, if there is any. */
static uint32_t count_explained(const Forms *forms, const Mapping *mapping, const char **other)
{
    uint32_t count = 0;
    for (uint32_t i = names_count(mapping->forms); i-- > 0;) {
        const char *name = names_get(mapping->forms, i);
        if (forms_find(forms, name))
            count++;
        else
            *other = name;
    }
    return count;
}

static Forms *closest_builtin(const Mapping *mapping)
{
    const char *other = NULL;
    Forms *x86 = forms_builtin(ARCH_X86_64);
    uint32_t in_x86 = count_explained(x86, mapping, &other);
    if (in_x86 > names_count(mapping->forms) / 2)
        return x86;
    Forms *arm = forms_builtin(ARCH_AARCH64);
    bool is_arm = count_explained(arm, mapping, &other) > in_x86;
    forms_free(is_arm ? x86 : arm);
    return is_arm ? arm : x86;
}

/* The built-in forms go along with PMEvo's, to describe the instructions that those lack. */
static Forms *forms_for_names(const Mapping *mapping)
{
    Text spelled = {0};
    for (uint32_t i = 0; i < names_count(mapping->forms); i++)
        if (strstr(names_get(mapping->forms, i), "(("))
            text_printf(&spelled, "%s\n", names_get(mapping->forms, i));
    Forms *forms =
        spelled.length ? forms_builtin(insn_arch(spelled.bytes)) : closest_builtin(mapping);
    for (char *rest = spelled.bytes, *name; (name = strsep(&rest, "\n")) && *name;)
        insn_add_named(forms, name, (Place){"the mapping"});
    text_free(&spelled);
    return forms;
}

Forms *catalog_read(const Mapping *mapping, const char *path)
{
    Forms *forms = path ? forms_read(path) : forms_for_names(mapping);
    const char *other = NULL;
    uint32_t total = names_count(mapping->forms), count = count_explained(forms, mapping, &other);
    if (other)
        warning("no instruction is known for %u of the mapping's %u forms, such as '%s' (%s)",
                total - count, total, other,
                path ? "add them to the --forms table" : "name their table with --forms");
    return forms;
}

Forms *catalog_for_arch(Forms *forms, const Mapping *mapping, Arch arch)
{
    const char *other;
    if (forms->arch == arch)
        return forms;
    if (count_explained(forms, mapping, &other))
        fail("the code is for %s, but the mapping is for %s", arch_name(arch),
             arch_name(forms->arch));
    forms_free(forms);
    return forms_builtin(arch);
}
