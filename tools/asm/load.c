#include "asm/load.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "asm/assembly.h"
#include "asm/binary.h"
#include "asm/dump.h"
#include "asm/functions.h"
#include "asm/hex.h"
#include "asm/jump_tables.h"
#include "asm/line_numbers.h"
#include "asm/nasm.h"
#include "base/limits.h"
#include "io/output.h"
#include "io/scratch.h"
#include "io/unfinished.h"

/* A pipe can be read only once, and objdump needs a file. Returns `path` if that is one. */
static const char *as_file(const char *path, const char *name)
{
    struct stat status;
    bool is_stdin = is_standard_stream(path);
    if (!is_stdin && (stat(path, &status) != 0 || !S_ISFIFO(status.st_mode)))
        return path;
    int input = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    Output *output = output_open((Destination){scratch_path("input")});
    char bytes[1 << 14];
    uint64_t total = 0;
    for (ssize_t length; (length = input < 0 ? -1 : read(input, bytes, sizeof bytes));) {
        if (length < 0)
            fail("cannot read %s: %s", name, strerror(errno));
        if ((total += (uint64_t)length) > MAX_INPUT_BYTES)
            fail("%s is larger than %llu GiB", name, MAX_INPUT_BYTES >> 30);
        output_bytes(output, bytes, (size_t)length);
    }
    if (unfinished_is_marked(input))
        fail("%s: the tool that wrote this input failed or was killed before its end", name);
    output_close(output);
    if (!is_stdin)
        close(input);
    else if (!freopen(scratch_path("input"), "rb", stdin))
        fail("cannot read back %s: %s", scratch_path("input"), strerror(errno));
    return scratch_path("input");
}

static Listing *read_source(PlainText *text, const char *symbol, Arch fallback)
{
    Syntax syntax = syntax_detect(text, fallback);
    return syntax.assembler == ASSEMBLER_NASM ? nasm_read(text, symbol)
                                              : assembly_of_text(text, syntax, symbol);
}

static Listing *read_text(const char *path, const char *name, const char *symbol, Arch fallback)
{
    PlainText text = plain_text_read(path, name);
    Listing *code = hex_read(&text, fallback);
    line_numbers_strip(&text);
    if (!code && (code = dump_read(&text, fallback)))
        functions_settle(code, NULL, symbol);
    if (!code)
        code = read_source(&text, symbol, fallback);
    plain_text_free(&text);
    return code;
}

/* A word of C or of prose may happen to be a mnemonic, so one instruction is not enough. */
static void require_code(const Listing *code, const char *name)
{
    enum { MOST_REJECTED_PER_ACCEPTED = 4 };
    const Line *rejected = NULL;
    size_t accepted = 0;
    for (const Line *line = code->lines; line < code->lines + code->count; line++) {
        accepted += !line->problem;
        rejected = !rejected && line->problem ? line : rejected;
    }
    if (!code->count)
        fail_at((Place){name, 0}, "it holds no instructions");
    if (rejected && code->count - accepted > MOST_REJECTED_PER_ACCEPTED * accepted)
        fail_at((Place){name, rejected->line},
                "the assembler accepts %s of it as %s: %s (compile C with gcc -S)",
                accepted ? "few lines" : "no line", arch_name(code->arch), rejected->problem);
}

Listing *listing_load(const char *path, const char *symbol, Arch fallback)
{
    const char *name = is_standard_stream(path) ? "stdin" : path, *file = as_file(path, name);
    Listing *code = binary_read(file, name, symbol, fallback);
    if (!code)
        code = read_text(is_standard_stream(path) ? path : file, name, symbol, fallback);
    if (symbol)
        functions_keep(code, symbol);
    if (!code->count && symbol)
        fail_at((Place){name, 0}, "no function is named '%s' (C++ names must be given mangled)",
                symbol);
    require_code(code, name);
    jump_tables_guess(code);
    return code;
}
