#include "asm/nasm.h"

#include <string.h>

#include "asm/binary.h"
#include "asm/objdump.h"
#include "asm/statements.h"
#include "asm/words.h"
#include "base/memory.h"
#include "io/input.h"
#include "io/output.h"
#include "io/process.h"
#include "io/scratch.h"

static void write_lines(const char *path, char *const lines[], size_t count)
{
    Output *output = output_open((Destination){path});
    for (size_t i = 0; i < count; i++)
        output_printf(output, "%s\n", lines[i]);
    output_close(output);
}

static bool run_nasm(const PlainText *text, const char *object, const Text *externs)
{
    const char *source = scratch_path(NUMBERED_SOURCE), *before = scratch_path("externs.asm");
    const char *slash = strrchr(text->name, '/');
    char *folder =
        format_string("-i%.*s/", slash ? (int)(slash - text->name) : 1, slash ? text->name : ".");
    write_lines(before, (char *[]){(char *)text_string(externs)}, 1);
    const char *argv[] = {"nasm", "-felf64", "-g",   "-Fdwarf", folder, "-p",
                          before, "-o",      object, source,    NULL};
    pid_t nasm = process_start(argv, (Streams){NULL, NULL, binutils_errors()}, "nasm");
    assembler_restrain(nasm, source);
    free(folder);
    return process_wait(nasm);
}

/* Declares the symbols that nasm missed, or else ends the program with its first error. */
static void read_errors(const PlainText *text, Text *externs, bool may_declare)
{
    static const char error[] = ": error: ", missing[] = "symbol `";
    Input *input = input_open(binutils_errors());
    for (char *line; (line = input_line(input));) {
        char *cause = strstr(line, error), *own = strstr(line, NUMBERED_SOURCE ":");
        cause = cause ? cause + strlen(error) : strstr(line, "fatal: ");
        if (!cause)
            continue;
        if (!may_declare || !starts_with(cause, missing) || !strstr(cause, "' not defined"))
            fail_at((Place){text->name, own ? strtoul(strchr(own, ':') + 1, NULL, 10) : 0},
                    "nasm: %s", cause);
        cause += strlen(missing);
        text_printf(externs, "extern %.*s\n", (int)strcspn(cause, "'"), cause);
    }
    input_close(input);
    if (!may_declare || !externs->length)
        fail_at((Place){text->name, 0}, "nasm failed; its macros may expand past the limit");
}

/* Gives each line that is one instruction the user's text, and finds the markers in comments. */
static void add_source(Listing *code, const PlainText *text)
{
    size_t next = 0;
    for (size_t number = 1; number <= text->count; number++) {
        char *line = text->lines[number - 1], *comment = strchr(line, ';');
        size_t first = next;
        while (next < code->count && code->lines[next].line <= number)
            next++;
        bool begins;
        const char *name = comment ? marker_in_comment(comment, &begins) : NULL;
        if (name)
            listing_add_marker(code, begins, name, next);
        line[strcspn(line, ";")] = '\0';
        squeeze_blanks(line);
        if (next == first + 1 && code->lines[first].line == number && !strchr(line, '%'))
            code->lines[first].written = listing_keep(code, line);
    }
}

Listing *nasm_read(const PlainText *text, const char *symbol)
{
    if (!program_exists("nasm"))
        fail_at((Place){text->name, 0},
                "this is NASM's source (install the package nasm, or give the object file)");
    const char *object = scratch_path("code.o");
    write_lines(scratch_path(NUMBERED_SOURCE), text->lines, text->count);
    Text externs = {0};
    for (bool is_first = true; !run_nasm(text, object, &externs); is_first = false)
        read_errors(text, &externs, is_first);
    text_free(&externs);
    Listing *code = binary_read_numbered(object, text->name, symbol);
    add_source(code, text);
    return code;
}
