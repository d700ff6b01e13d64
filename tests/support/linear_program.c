#include "support/linear_program.h"

#include <glpk.h>
#include <math.h>

#include "base/memory.h"

/* The first rows keep each port's load below t, which is column 1. Each µop then has a row that
 * places its mass, and a column for each of its ports. GLPK counts from 1. */
static glp_prob *build(const Decomposition *uops, unsigned ports)
{
    glp_prob *program = glp_create_prob();
    int rows[MAX_PORTS + 1], column = glp_add_cols(program, 1);
    double values[MAX_PORTS + 1];
    glp_add_rows(program, (int)(ports + uops->uop_count));
    for (int port = 1; port <= (int)ports; port++) {
        glp_set_row_bnds(program, port, GLP_UP, 0, 0);
        rows[port] = port;
        values[port] = -1;
    }
    glp_set_col_bnds(program, column, GLP_LO, 0, 0);
    glp_set_obj_coef(program, column, 1);
    glp_set_mat_col(program, column, (int)ports, rows, values);

    for (size_t u = 0; u < uops->uop_count; u++) {
        Uop uop = uops->uops[u];
        int row = (int)(ports + 1 + u);
        glp_set_row_bnds(program, row, GLP_FX, uop.count, uop.count);
        column = glp_add_cols(program, (int)ports_size(uop.ports));
        for (Ports rest = uop.ports; rest; rest &= rest - 1, column++) {
            glp_set_col_bnds(program, column, GLP_LO, 0, 0);
            glp_set_mat_col(program, column, 2, (int[]){0, 1 + (int)ports_first(rest), row},
                            (double[]){0, 1, 1});
        }
    }
    return program;
}

double linear_program_cycles(const Mapping *mapping, unsigned ports, const Mix *mix)
{
    Decomposition uops = {0};
    for (size_t t = 0; t < mix->term_count; t++) {
        const Decomposition *of = &mapping->of[mix->terms[t].form];
        for (size_t u = 0; u < of->uop_count; u++)
            decomposition_add(&uops, of->uops[u].ports, of->uops[u].count * mix->terms[t].count);
    }
    glp_prob *program = build(&uops, ports);
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    bool solved = glp_simplex(program, &settings) == 0 && glp_get_status(program) == GLP_OPT;
    double cycles = solved ? glp_get_obj_val(program) : NAN;
    glp_delete_prob(program);
    free(uops.uops);
    return cycles;
}
