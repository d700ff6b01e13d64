#include "measure/code.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "io/input.h"
#include "io/process.h"
#include "io/scratch.h"
#include "isa/harness.h"
#include "isa/host.h"
#include "measure/piecing.h"

enum { MOST_ASSEMBLERS = 16, LEAST_KERNELS_PER_ASSEMBLER = 64 };

/* The kernels from `first` to before `end`, which one assembler works on. */
typedef struct {
    size_t first, end;
    const char *source, *object, *errors;
    pid_t process;
} Part;

static void write_source(const Part *part, Kernel **kernels)
{
    Text text = {0};
    harness_header(&text, host_arch());
    for (size_t i = part->first; i < part->end; i++) {
        if (kernels[i]->state == KERNEL_FAILED)
            continue;
        char symbol[64];
        snprintf(symbol, sizeof symbol, KERNEL_SYMBOL "%zu", i);
        /* The line marker makes the assembler name the kernel in its messages. */
        text_printf(&text, "# 1 \"%s\"\n.text\n%s", symbol, harness_syntax(host_arch()));
        harness_function(&text, host_arch(), symbol, kernels[i]->setup, kernels[i]->body);
    }
    object_write_source(part->source, &text);
    text_free(&text);
}

static Part part_start(Kernel **kernels, size_t first, size_t end, size_t number)
{
    Part part = {first, end, scratch_numbered("kernels.s", number),
                 scratch_numbered("kernels.o", number), scratch_numbered("as.err", number)};
    write_source(&part, kernels);
    part.process = object_start_assembler(part.source, part.object, part.errors);
    return part;
}

/* Fails the kernels that the assembler's errors name, and returns whether there were any. */
static bool blame_named_kernels(const Part *part, Kernel **kernels)
{
    bool blamed = false;
    Input *errors = input_open(part->errors);
    for (const char *line; (line = input_line(errors));) {
        object_check_room(line, part->object);
        const char *error = strstr(line, "Error: ");
        if (!error || !starts_with(line, KERNEL_SYMBOL))
            continue;
        size_t number = strtoul(line + strlen(KERNEL_SYMBOL), NULL, 10);
        if (number < part->first || number >= part->end || kernels[number]->state == KERNEL_FAILED)
            continue;
        kernel_set_failure(kernels[number], "assembler: %s", error + strlen("Error: "));
        blamed = true;
    }
    input_close(errors);
    return blamed;
}

static bool part_load(Code *code, const Part *part)
{
    code->objects = grow(code->objects, &code->capacity, code->object_count + 1, sizeof(Object));
    bool loaded =
        object_load(&code->objects[code->object_count], part->object, code->entries, part->end);
    code->object_count += loaded;
    return loaded;
}

static void part_finish(Code *code, Kernel **kernels, Part part, size_t number)
{
    bool assembled = process_wait(part.process);
    if (assembled && part_load(code, &part))
        return;
    bool blamed = !assembled && blame_named_kernels(&part, kernels);
    if (part.end - part.first == 1) {
        kernel_set_failure(kernels[part.first], assembled ? "it refers to a symbol outside itself"
                                                          : "the assembler failed");
        return;
    }
    /* Without a culprit's name, halving finds it. */
    size_t middle = blamed ? part.end : (part.first + part.end) / 2;
    part_finish(code, kernels, part_start(kernels, part.first, middle, number), number);
    if (middle < part.end)
        part_finish(code, kernels, part_start(kernels, middle, part.end, number), number);
}

/* Gives the assembler the kernels as they stand. */
static Code assemble_whole(Kernel **kernels, size_t count)
{
    Code code = {allocate(count, sizeof *code.entries)};
    size_t part_count = count > 0;
    while (part_count < available_cpus() && part_count < MOST_ASSEMBLERS &&
           part_count * LEAST_KERNELS_PER_ASSEMBLER < count)
        part_count++;

    Part parts[MOST_ASSEMBLERS];
    for (size_t i = 0; i < part_count; i++)
        parts[i] = part_start(kernels, count * i / part_count, count * (i + 1) / part_count, i);
    for (size_t i = 0; i < part_count; i++)
        part_finish(&code, kernels, parts[i], i);
    for (size_t i = 0; i < count; i++)
        if (!code.entries[i])
            kernel_set_failure(kernels[i], "it assembles to no code");
    return code;
}

/* Adds the kernels that have no entry yet. */
static void assemble_rest(Code *code, const Dictionary *dictionary, Kernel **kernels, size_t count)
{
    Kernel **rest = allocate(count, sizeof(Kernel *));
    size_t rest_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (!code->entries[i] && !kernels[i]->body)
            kernel_spell_body(kernels[i], dictionary);
        if (!code->entries[i])
            rest[rest_count++] = kernels[i];
    }
    Code whole = assemble_whole(rest, rest_count);
    for (size_t i = 0, next = 0; i < count; i++)
        if (!code->entries[i])
            code->entries[i] = whole.entries[next++];
    code->objects = whole.objects;
    code->object_count = whole.object_count;
    free(whole.entries);
    free(rest);
}

static Object assemble_entry_routine(void)
{
    Part part = part_start(NULL, 0, 0, 0);
    Object object;
    if (!process_wait(part.process) || !object_load(&object, part.object, NULL, 0)) {
        blame_named_kernels(&part, NULL);
        fail("the assembler failed on the kernels' harness (set AS to the GNU assembler)");
    }
    return object;
}

/* `numbers` holds the instructions of the pieces that came as text. */
static Pieces *number_kernels(Dictionary *dictionary, Kernel **kernels, size_t count,
                              InstructionNumbers *numbers)
{
    Pieces *pieces = allocate(count, sizeof *pieces);
    numbers->items = grow(NULL, &numbers->capacity, 1, sizeof(uint32_t));
    for (size_t i = 0; i < count; i++) {
        size_t start = numbers->count;
        if (strcmp(kernels[i]->setup, "-") != 0)
            dictionary_add(dictionary, kernels[i]->setup, numbers);
        pieces[i].setup_length = numbers->count - start;
        if (kernels[i]->body && strcmp(kernels[i]->body, "-") != 0)
            dictionary_add(dictionary, kernels[i]->body, numbers);
        pieces[i].body_length = numbers->count - start - pieces[i].setup_length;
    }
    const uint32_t *next = numbers->items;
    for (size_t i = 0; i < count; i++) {
        pieces[i].setup = next;
        pieces[i].body = next + pieces[i].setup_length;
        next = pieces[i].body + pieces[i].body_length;
        if (!kernels[i]->body) {
            pieces[i].body = kernels[i]->instructions;
            pieces[i].body_length = kernels[i]->length;
        }
    }
    return pieces;
}

Code code_assemble(Assembler *assembler, Kernel **kernels, size_t count)
{
    Encodings *encodings = &assembler->encodings;
    encodings->dictionary = assembler->dictionary;
    if (!assembler->entry_routine.text)
        assembler->entry_routine = assemble_entry_routine();
    InstructionNumbers numbers = {0};
    Pieces *pieces = number_kernels(assembler->dictionary, kernels, count, &numbers);
    for (size_t i = 0; i < count; i++) {
        encodings_request(encodings, pieces[i].setup, pieces[i].setup_length);
        encodings_request(encodings, pieces[i].body, pieces[i].body_length);
    }
    encodings_assemble(encodings);

    Code code = {allocate(count, sizeof *code.entries)};
    code.pieced = piece_kernels(encodings, &assembler->entry_routine, pieces, count, code.entries);
    assemble_rest(&code, assembler->dictionary, kernels, count);
    free(pieces);
    free(numbers.items);
    return code;
}

void code_free(Code *code)
{
    object_unload(&code->pieced);
    for (size_t i = 0; i < code->object_count; i++)
        object_unload(&code->objects[i]);
    free(code->objects);
    free(code->entries);
}

void assembler_free(Assembler *assembler)
{
    encodings_free(&assembler->encodings);
    if (assembler->entry_routine.text)
        object_unload(&assembler->entry_routine);
}
