#include "asm/load.h"

#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "asm/assembly.h"
#include "asm/objdump.h"
#include "asm/words.h"
#include "base/limits.h"
#include "base/memory.h"
#include "base/text.h"
#include "io/input.h"
#include "io/output.h"
#include "io/scratch.h"

/* A pipe can be read only once, and objdump needs a file. The copy also becomes stdin. */
static const char *spool_stdin(void)
{
    const char *path = scratch_path("stdin");
    Output *output = output_open((Destination){path});
    char bytes[1 << 14];
    uint64_t total = 0;
    for (ssize_t length; (length = read(STDIN_FILENO, bytes, sizeof bytes));) {
        if (length < 0)
            fail("cannot read stdin: %s", strerror(errno));
        if ((total += (uint64_t)length) > MAX_INPUT_BYTES)
            fail("stdin is larger than %llu GiB", MAX_INPUT_BYTES >> 30);
        output_bytes(output, bytes, (size_t)length);
    }
    output_close(output);
    if (!freopen(path, "rb", stdin))
        fail("cannot read back %s: %s", path, strerror(errno));
    return path;
}

/* Whether the file is ELF, and then its architecture. */
static bool is_object(const char *path, Place place, Arch *arch)
{
    struct stat status;
    Elf64_Ehdr header = {0};
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    size_t length = fread(&header, 1, sizeof header, file);
    fclose(file);
    if (!memcmp(header.e_ident, "!<arch>\n", 8))
        fail_at(place, "this is an archive (take an object file out of it with `ar x`)");
    if (memcmp(header.e_ident, ELFMAG, SELFMAG) != 0)
        return false;
    if (length < sizeof header)
        fail_at(place, "the object file is cut short");
    if (header.e_machine != EM_X86_64 && header.e_machine != EM_AARCH64)
        fail_at(place, "the object file is for neither x86-64 nor AArch64");
    *arch = header.e_machine == EM_AARCH64 ? ARCH_AARCH64 : ARCH_X86_64;
    return true;
}

typedef struct {
    uint64_t address, size;
    char *section;
    bool is_resolver;
} Extent;

/* Reads "0000000000001139 g     F .text\t000000000000002a  Base  name". */
static bool read_symbol(char *line, const char *symbol, Extent *extent)
{
    enum { FLAGS = 17, INDIRECT_FLAG = FLAGS + 4, SECTION = FLAGS + 8 };
    char *tab = strchr(line, '\t'), *name = strrchr(line, ' ');
    if (hex_length(line) != FLAGS - 1 || !tab || tab - line <= SECTION || name < tab ||
        line[SECTION] == '*')
        return false;
    name[strcspn(name, "@")] = '\0';
    if (strcmp(name + 1, symbol) != 0)
        return false;
    *tab = '\0';
    *extent = (Extent){strtoull(line, NULL, 16), strtoull(tab + 1, NULL, 16),
                       copy_string(line + SECTION), line[INDIRECT_FLAG] == 'i'};
    return true;
}

/* objdump's own --disassemble=NAME knows only one of the names that share an address. */
static bool find_symbol(Arch arch, const char *path, const char *symbol, Extent *extent)
{
    binutils_run(arch, "objdump", (const char *[]){"--syms", "--dynamic-syms", "--", path, NULL});
    Input *input = input_open(binutils_output());
    bool found = false;
    for (char *line; !found && (line = input_line(input));)
        found = read_symbol(line, symbol, extent);
    input_close(input);
    return found;
}

static bool read_function(Listing *code, const char *path, const char *symbol)
{
    Extent extent;
    if (!find_symbol(code->arch, path, symbol, &extent))
        return true;
    if (extent.is_resolver)
        warning("'%s' only picks an implementation at load time, and that code is what you see",
                symbol);
    char *section = format_string("--section=%s", extent.section);
    char *start = format_string("--start-address=%llu", (unsigned long long)extent.address);
    char *stop = extent.size ? format_string("--stop-address=%llu",
                                             (unsigned long long)extent.address + extent.size)
                             : format_string("--disassemble=%s", symbol);
    bool succeeded = objdump_read(code, path, (const char *[]){"-d", section, start, stop, NULL});
    for (size_t i = 0; i < code->count; i++)
        code->lines[i].function = listing_keep(code, symbol);
    free(section);
    free(start);
    free(stop);
    free(extent.section);
    return succeeded;
}

static bool holds_an_instruction(const Listing *code)
{
    for (size_t i = 0; i < code->count; i++)
        if (code->lines[i].decoded)
            return true;
    return false;
}

Listing *listing_load(const char *path, const char *symbol, Arch fallback)
{
    bool from_stdin = !strcmp(path, "-");
    const char *file = from_stdin ? spool_stdin() : path;
    Place place = {from_stdin ? "stdin" : path, 0};
    Arch arch;
    Listing *code;
    if (is_object(file, place, &arch)) {
        code = listing_new(arch);
        if (!(symbol ? read_function(code, file, symbol)
                     : objdump_read(code, file, (const char *[]){"-d", NULL})))
            binutils_fail(place.path, "disassemble");
    } else {
        code = assembly_read(path, fallback, symbol);
    }
    if (!code->count && symbol)
        fail_at(place, "no function is named '%s' (C++ names must be given mangled)", symbol);
    if (!code->count)
        fail_at(place, "it holds no instructions");
    if (!holds_an_instruction(code))
        warning_at(place, "the assembler accepts no line of it as %s (compile C with gcc -S)",
                   arch_name(code->arch));
    return code;
}
