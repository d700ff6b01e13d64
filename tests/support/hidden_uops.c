#include "support/hidden_uops.h"

#include <glpk.h>

#include "base/memory.h"

/* The ports that a chain of overlapping µops links to these. */
static Ports cluster_of(const Mapping *mapping, Ports ports)
{
    for (Ports before = 0; before != ports;) {
        before = ports;
        for (const Decomposition *row = mapping->of;
             row < mapping->of + names_count(mapping->forms); row++)
            for (size_t i = 0; i < row->uop_count; i++)
                ports |= row->uops[i].ports & ports ? row->uops[i].ports : 0;
    }
    return ports;
}

/* The cycles that the form takes on the ports, without its µops of the kind `left_out`. */
static double cycles_on(const Decomposition *row, Ports ports, Ports closed, Ports left_out)
{
    double uops = 0;
    for (size_t i = 0; i < row->uop_count; i++)
        if (row->uops[i].ports != left_out && !(open_ports(row, row->uops[i], closed) & ~ports))
            uops += row->uops[i].count;
    return uops / ports_size(ports);
}

/* Keeps the ports' load, or the front end's if there are none, to one cycle. GLPK counts from 1. */
static void add_limit(glp_prob *program, const Mapping *mapping, Ports ports, Ports left_out)
{
    int forms = (int)names_count(mapping->forms), row = glp_add_rows(program, 1);
    int *columns = allocate((size_t)forms + 1, sizeof *columns);
    double *values = allocate((size_t)forms + 1, sizeof *values);
    for (int form = 1; form <= forms; form++) {
        const Decomposition *of = &mapping->of[form - 1];
        columns[form] = form;
        values[form] = ports ? cycles_on(of, ports, 0, left_out) : of->slots / mapping->width;
    }
    glp_set_row_bnds(program, row, GLP_UP, 0, 1);
    glp_set_mat_row(program, row, forms, columns, values);
    free(columns);
    free(values);
}

/* All mixes that would take at most one cycle without that kind of µop. */
static glp_prob *mixes_without(const Mapping *mapping, Ports kind)
{
    glp_prob *program = glp_create_prob();
    glp_set_obj_dir(program, GLP_MAX);
    for (uint32_t form = 0; form < names_count(mapping->forms); form++)
        glp_set_col_bnds(program, glp_add_cols(program, 1), GLP_LO, 0, 0);
    if (mapping->width > 0)
        add_limit(program, mapping, 0, kind);
    for (Ports rest = ~0U, cluster; rest; rest &= ~cluster) {
        cluster = cluster_of(mapping, rest & -rest);
        for (Ports ports = cluster; ports; ports = (ports - 1) & cluster)
            add_limit(program, mapping, ports, kind);
    }
    return program;
}

/* Whether one of those mixes takes longer on the ports, with every port closed that can be. */
static bool can_bind(glp_prob *program, const Mapping *mapping, Ports ports)
{
    for (uint32_t form = 0; form < names_count(mapping->forms); form++)
        glp_set_obj_coef(program, (int)form + 1, cycles_on(&mapping->of[form], ports, ~0U, 0));
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    return glp_simplex(program, &settings) != 0 || glp_get_status(program) != GLP_OPT ||
           glp_get_obj_val(program) > 1 + 1e-6;
}

static bool is_hidden(const Mapping *mapping, Ports kind)
{
    Ports more = cluster_of(mapping, kind) & ~kind;
    for (uint32_t form = 0; form < names_count(mapping->forms); form++)
        for (size_t i = 0; i < mapping->of[form].uop_count; i++)
            if (mapping->of[form].uops[i].ports == kind && (mapping->of[form].loses & kind))
                return false;
    glp_prob *program = mixes_without(mapping, kind);
    bool hidden = !can_bind(program, mapping, kind);
    for (Ports added = more; hidden && added; added = (added - 1) & more)
        hidden = !can_bind(program, mapping, kind | added);
    glp_delete_prob(program);
    return hidden;
}

static void remove_kind(Mapping *mapping, Ports kind)
{
    for (Decomposition *row = mapping->of; row < mapping->of + names_count(mapping->forms); row++) {
        size_t kept = 0;
        for (size_t i = 0; i < row->uop_count; i++)
            if (row->uops[i].ports != kind)
                row->uops[kept++] = row->uops[i];
        row->uop_count = kept;
    }
}

void remove_hidden_uops(Mapping *mapping, Mapping *other)
{
    Decomposition kinds = {0};
    for (uint32_t form = 0; form < names_count(mapping->forms); form++)
        for (size_t i = 0; i < mapping->of[form].uop_count; i++)
            decomposition_add(&kinds, mapping->of[form].uops[i].ports, 1);
    for (size_t i = kinds.uop_count; i-- > 0;) {
        if (!is_hidden(mapping, kinds.uops[i].ports))
            continue;
        remove_kind(mapping, kinds.uops[i].ports);
        if (other)
            remove_kind(other, kinds.uops[i].ports);
    }
    free(kinds.uops);
}
