#include "search/origin.h"

#include <math.h>

#include "base/memory.h"
#include "model/compare.h"

_Static_assert((int)SEARCH_FORM_KINDS == RECIPE_UOPS && (int)SEARCH_KINDS == MAX_KINDS,
               "search.h states the limits");

static const Decomposition *look_up(const Mapping *mapping, const char *name)
{
    uint32_t form = mapping ? names_find(mapping->forms, name) : NO_NAME;
    return form == NO_NAME ? NULL : &mapping->of[form];
}

static double width_of(const Mapping *mapping)
{
    return mapping ? mapping->width : 0;
}

const char *search_unfit_pin(const Mapping *pins)
{
    Kinds kinds = {0};
    for (uint32_t form = 0; form < names_count(pins->forms); form++) {
        Recipe recipe;
        if (!recipe_from(&recipe, &pins->of[form]) || !kinds_add(&kinds, &recipe))
            return names_get(pins->forms, form);
    }
    return NULL;
}

static void add_names(Names *names, const Names *more)
{
    for (uint32_t i = 0; i < names_count(more); i++)
        names_add(names, names_get(more, i));
}

Names *origin_forms(const Measurements *measurements, const SearchSettings *settings)
{
    Names *forms = names_new();
    add_names(forms, measurements->forms);
    if (settings->start)
        add_names(forms, settings->start->forms);
    if (settings->pins)
        add_names(forms, settings->pins->forms);
    return forms;
}

static uint32_t *find_representatives(const Classes *classes, const Names *forms)
{
    uint32_t *representatives = allocate(names_count(forms), sizeof *representatives);
    for (uint32_t form = 0; form < names_count(forms); form++)
        representatives[form] =
            names_find(forms, classes_representative(classes, names_get(forms, form)));
    return representatives;
}

Problem *origin_problem(const Measurements *measurements, const Names *forms,
                        const SearchSettings *settings)
{
    uint32_t *representatives =
        settings->classes ? find_representatives(settings->classes, forms) : NULL;
    Problem *problem = problem_new(measurements, forms, representatives);
    free(representatives);

    problem->ports = ports_below(settings->ports ? settings->ports : MAX_PORTS);
    problem->ports_given = settings->ports > 0;
    problem->width_pinned = width_of(settings->pins) > 0;
    for (uint32_t form = 0; form < problem->form_count; form++)
        if (look_up(settings->pins, names_get(forms, form)))
            problem->pins[form] =
                settings->ports_only || problem->width_pinned ? PINNED : PINNED_UOPS;
    return problem;
}

static void adopt(Chain *chain, const Names *forms, const Mapping *mapping)
{
    for (uint32_t form = 0; form < names_count(forms); form++) {
        const Decomposition *decomposition = look_up(mapping, names_get(forms, form));
        Recipe recipe;
        if (!decomposition || chain->class_of[form] != NO_CLASS ||
            !recipe_from(&recipe, decomposition))
            continue;
        if (chain->width == 0 || mapping->width == 0)
            recipe.quarters = SLOT;
        chain_place(chain, &form, 1, &recipe);
    }
}

static double first_width(Chain *chain, const SearchSettings *settings)
{
    if (settings->ports_only)
        return 0;
    if (width_of(settings->pins) > 0)
        return settings->pins->width;
    if (width_of(settings->start) > 0)
        return settings->start->width;
    return fmin(chain->problem->seen_width, MAX_WIDTH);
}

void origin_chain(Chain *chain, const Names *forms, const SearchSettings *settings)
{
    chain->width = first_width(chain, settings);
    adopt(chain, forms, settings->pins);
    adopt(chain, forms, settings->start);
    chain_fill(chain);
}

static bool spares_pins(const Renaming *renaming, const Mapping *pins)
{
    for (uint32_t form = 0; pins && form < names_count(pins->forms); form++)
        for (size_t i = 0; i < pins->of[form].uop_count; i++)
            if (ports_renamed(pins->of[form].uops[i].ports, renaming) !=
                pins->of[form].uops[i].ports)
                return false;
    return true;
}

void origin_restore(Mapping *mapping, const Problem *problem, const SearchSettings *settings)
{
    if (settings->start) {
        Renaming renaming = compare_mappings(settings->start, mapping);
        if (spares_pins(&renaming, settings->pins))
            mapping_rename_ports(mapping, &renaming);
    }
    for (uint32_t form = 0; form < problem->form_count; form++) {
        const Mapping *source = problem->pins[form] == FREE ? settings->start : settings->pins;
        const Decomposition *known = look_up(source, names_get(mapping->forms, form));
        if (!known || (problem->pins[form] != PINNED && problem_use_count(problem, form)))
            continue;
        decomposition_assign(&mapping->of[form], known);
        if (width_of(source) == 0)
            mapping->of[form].slots = 1;
    }
}

double origin_novelty(const Measurements *measurements, const SearchSettings *settings)
{
    size_t novel = 0;
    for (size_t i = 0; i < measurements->count; i++) {
        const Mix *mix = &measurements->rows[i].mix;
        size_t t = 0;
        while (t < mix->term_count &&
               look_up(settings->start, names_get(measurements->forms, mix->terms[t].form)))
            t++;
        novel += t < mix->term_count;
    }
    return (double)novel / (double)measurements->count;
}
