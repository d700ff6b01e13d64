#include "import/import.h"
#include "io/options.h"

static const Command import_command = {
    .name = "pm-import",
    .operands = "[FILE]",
    .most_operands = 1,
    .summary = "Converts a PMEvo experiment list, mapping or .insn file into a table of\n"
               "measurements, a mapping or forms. The kind of file is told by its content.",
    .example = "pm-import exps_eval.json -o test.tsv.gz",
};

int main(int argc, char **argv)
{
    Arguments arguments = options_parse(&import_command, argc, argv);
    import_file(operand(&arguments, 0), arguments.output);
    return 0;
}
