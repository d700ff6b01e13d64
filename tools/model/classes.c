#include "model/classes.h"

#include <string.h>

#include "base/memory.h"

Classes *classes_new(void)
{
    Classes *classes = allocate(1, sizeof *classes);
    classes->forms = names_new();
    return classes;
}

void classes_free(Classes *classes)
{
    if (!classes)
        return;
    names_free(classes->forms);
    free(classes->representative);
    free(classes);
}

uint32_t classes_add_form(Classes *classes, const char *form)
{
    uint32_t known = names_count(classes->forms);
    uint32_t number = names_add(classes->forms, form);
    if (number == known) {
        classes->representative =
            grow(classes->representative, &classes->capacity, known + 1, sizeof(uint32_t));
        classes->representative[number] = number;
    }
    return number;
}

const char *classes_representative(const Classes *classes, const char *form)
{
    uint32_t number = names_find(classes->forms, form);
    return number == NO_NAME ? form : names_get(classes->forms, classes->representative[number]);
}

static bool only_representatives(const Classes *classes, const Mix *mix, const Names *forms)
{
    for (size_t i = 0; i < mix->term_count; i++) {
        const char *name = names_get(forms, mix->terms[i].form);
        if (strcmp(name, classes_representative(classes, name)) != 0)
            return false;
    }
    return true;
}

Measurements *classes_filter(const Classes *classes, const Measurements *measurements)
{
    Measurements *kept = measurements_new();
    Mix mix = {0};
    for (size_t i = 0; i < measurements->count; i++) {
        const Measurement *row = &measurements->rows[i];
        if (!only_representatives(classes, &row->mix, measurements->forms))
            continue;
        mix_clear(&mix);
        for (size_t t = 0; t < row->mix.term_count; t++) {
            Term term = row->mix.terms[t];
            const char *name = names_get(measurements->forms, term.form);
            mix_add(&mix, names_add(kept->forms, name), term.count);
        }
        measurements_add(kept, &mix, row->cycles, row->disturbed);
    }
    mix_free(&mix);
    return kept;
}

void classes_extend(const Classes *classes, Mapping *mapping)
{
    for (uint32_t form = 0; form < names_count(classes->forms); form++) {
        uint32_t representative = classes->representative[form];
        uint32_t source = names_find(mapping->forms, names_get(classes->forms, representative));
        if (representative == form || source == NO_NAME)
            continue;
        Decomposition *member = mapping_add_form(mapping, names_get(classes->forms, form));
        decomposition_assign(member, &mapping->of[source]);
    }
}
