#include "asm/objdump.h"

#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "asm/words.h"
#include "base/memory.h"
#include "base/text.h"
#include "io/input.h"
#include "io/process.h"
#include "io/scratch.h"
#include "isa/effects.h"
#include "isa/host.h"

enum { MAX_ARGUMENTS = 16, EXPANSION_BYTES = 2 << 20, EXPANSION_FACTOR = 16 };

const char *binutils_output(void)
{
    return scratch_path("binutils.out");
}

const char *binutils_errors(void)
{
    return scratch_path("binutils.err");
}

static pid_t start_tool(Arch arch, const char *tool, const char *const arguments[])
{
    bool native = arch == host_arch();
    char *program =
        native ? copy_string(tool) : format_string("%s-linux-gnu-%s", arch_name(arch), tool);
    const char *cross_package =
        arch == ARCH_AARCH64 ? "binutils-aarch64-linux-gnu" : "binutils-x86-64-linux-gnu";
    const char *argv[MAX_ARGUMENTS + 2] = {program};
    for (size_t i = 0; i < MAX_ARGUMENTS && arguments[i]; i++)
        argv[i + 1] = arguments[i];
    Streams streams = {NULL, binutils_output(), binutils_errors()};
    pid_t process = process_start(argv, streams, native ? "binutils" : cross_package);
    free(program);
    return process;
}

bool binutils_run(Arch arch, const char *tool, const char *const arguments[])
{
    return process_wait(start_tool(arch, tool, arguments));
}

static uint64_t file_size(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? (uint64_t)status.st_size : 0;
}

/* A few lines of macros can ask the assembler for any amount of memory, output and time. */
static void restrain(pid_t assembler, uint64_t object_bytes)
{
    const struct rlimit memory = {128 * object_bytes, 128 * object_bytes};
    const struct rlimit output = {object_bytes, object_bytes};
    const struct rlimit seconds = {10 + (object_bytes >> 22), 10 + (object_bytes >> 22)};
    prlimit(assembler, RLIMIT_CORE, &(struct rlimit){0}, NULL);
    prlimit(assembler, RLIMIT_AS, &memory, NULL);
    prlimit(assembler, RLIMIT_FSIZE, &output, NULL);
    prlimit(assembler, RLIMIT_CPU, &seconds, NULL);
}

static bool ran_out_of_memory(void)
{
    Input *input = input_open(binutils_errors());
    bool found = strstr(input_ahead(input), "out of memory") != NULL;
    input_close(input);
    return found;
}

void binutils_assemble(Arch arch, const char *source, const char *object, const char *origin)
{
    const char *target = arch == ARCH_AARCH64 ? "-march=all" : "--64";
    uint64_t most_bytes = EXPANSION_BYTES + EXPANSION_FACTOR * file_size(source);
    /* -Z has the object written despite errors. */
    pid_t assembler =
        start_tool(arch, "as", (const char *[]){"-Z", "-W", target, "-o", object, source, NULL});
    restrain(assembler, most_bytes);
    bool silent = !process_wait(assembler) && !file_size(binutils_errors());
    if (silent || file_size(object) >= most_bytes || (!file_size(object) && ran_out_of_memory()))
        fail_at((Place){origin, 0}, "its macros expand past the limit of %d MiB of code",
                EXPANSION_BYTES >> 20);
    if (!file_size(object))
        binutils_fail(origin, "assemble");
}

void binutils_fail(const char *path, const char *action)
{
    Input *input = input_open(binutils_errors());
    Text last = {0};
    for (const char *line; (line = input_line(input));) {
        const char *cause = strstr(line, ": ");
        text_clear(&last);
        text_add(&last, cause ? cause + 2 : line);
    }
    fail_at((Place){path, 0}, "cannot %s it: %s", action,
            last.length ? text_string(&last) : "binutils gave no reason");
}

/* Reads "e: R_X86_64_PC32\tcounter-0x4". A PC-relative addend counts from the relocated field, and
 * `next` is the address that the CPU counts from. */
static void read_relocation(Listing *code, Line *line, char *relocation, uint64_t next)
{
    uint64_t field = strtoull(relocation, NULL, 16);
    char *symbol = relocation + strcspn(relocation, "\t");
    symbol = skip_blanks(symbol);
    symbol[strcspn(symbol, "\t")] = '\0';
    char *addend = strstr(symbol, "+0x") ? strstr(symbol, "+0x") : strstr(symbol, "-0x");
    uint64_t offset = (addend ? strtoull(addend, NULL, 16) : 0) + (next ? next - field : 0);
    if (addend)
        *addend = '\0';
    line->symbol = listing_keep(code, symbol);
    line->symbol_offset = (int64_t)offset;
}

static char *cut_relocation(char *text)
{
    char *at = strstr(text, ": R_");
    while (at && at > text && *at != '\t')
        at--;
    if (!at || at == text)
        return NULL;
    *at = '\0';
    return at + 1;
}

static uint64_t last_operand_as_address(const char *text)
{
    const char *blank = strrchr(text, ' ');
    const char *last = blank ? blank + 1 : "";
    size_t digits = starts_with(last, "0x") ? 2 + hex_length(last + 2) : hex_length(last);
    return digits && !last[digits] ? strtoull(last, NULL, 16) : NO_ADDRESS;
}

/* The mnemonic decides, so most of the operands need not be parsed. */
static Role role_in(Arch arch, char *text)
{
    Instruction instruction;
    char *end = text + strcspn(text, ",["), cut = *end;
    *end = '\0';
    instruction_parse(arch, text, &instruction);
    *end = cut;
    return role_of(arch, &instruction);
}

/* From "abort@plt>"; NULL for a place within a function, as in "main+0x10>". */
static const char *keep_callee(Listing *code, const char *name)
{
    size_t length = strcspn(name, "@>");
    if (!length || strstr(name, "+0x") || strstr(name, "-0x"))
        return NULL;
    return names_get(code->strings, names_add_bytes(code->strings, name, length));
}

static void read_instruction(Listing *code, Line line, char *text)
{
    char *relocation = cut_relocation(text);
    char *comment = strstr(text, code->arch == ARCH_AARCH64 ? "//" : "# ");
    uint64_t referent = comment && *comment == '#' ? strtoull(comment + 1, NULL, 16) : 0;
    if (comment)
        *comment = '\0';
    char *name = text + strcspn(text, "<");
    const char *callee = *name ? name + 1 : "";
    *name = '\0';
    squeeze_blanks(text);
    line.written = line.decoded = listing_keep(code, text);
    line.role = role_in(code->arch, text);
    bool jumps = line.role == ROLE_JUMP || line.role == ROLE_BRANCH;
    line.target = jumps && !relocation ? last_operand_as_address(text) : NO_ADDRESS;
    if (relocation) {
        read_relocation(code, &line, relocation, referent);
    } else if (referent) {
        line.symbol = listing_keep(code, "");
        line.symbol_offset = (int64_t)referent;
    }
    if (jumps || line.role == ROLE_CALL)
        line.callee = relocation ? line.symbol : keep_callee(code, callee);
    listing_append(code, line);
}

/* Reads "48 01 d8 \t", or AArch64's little-endian word "8b010000 \t". Returns what follows. */
static char *read_bytes(Line *line, char *text)
{
    line->length = 0;
    for (size_t digits; (digits = hex_length(text)) && text[digits] == ' '; text += digits + 1) {
        uint64_t value = strtoull(text, NULL, 16);
        for (size_t i = 0; i < digits / 2 && line->length < MAX_INSTRUCTION_BYTES; i++, value >>= 8)
            line->bytes[line->length++] = (uint8_t)value;
    }
    return skip_blanks(text);
}

static void read_disassembly(Listing *code)
{
    Input *input = input_open(binutils_output());
    Line line = {0};
    for (char *text; (text = input_line(input));) {
        char *start = skip_blanks(text), *rest = start + hex_length(start);
        if (starts_with(text, "Disassembly of section ")) {
            line.section++;
        } else if (rest > start && starts_with(rest, " <") && ends_with(rest, ">:")) {
            rest[strlen(rest) - 2] = '\0';
            rest[2 + strcspn(rest + 2, "@")] = '\0';
            line.function = listing_keep(code, rest + 2);
        } else if (rest > start && starts_with(rest, ":\t")) {
            line.address = strtoull(start, NULL, 16);
            rest = read_bytes(&line, rest + 2);
            read_instruction(code, line, rest);
        }
    }
    input_close(input);
}

bool objdump_read(Listing *code, const char *object, const char *const options[])
{
    const char *arguments[MAX_ARGUMENTS + 1] = {"--reloc", "--wide", "--insn-width=16"};
    size_t count = 3;
    if (code->arch == ARCH_X86_64)
        arguments[count++] = "-Mintel";
    while (*options)
        arguments[count++] = *options++;
    arguments[count++] = "--";
    arguments[count] = object;
    if (!binutils_run(code->arch, "objdump", arguments))
        return false;
    read_disassembly(code);
    return true;
}
