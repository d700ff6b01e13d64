#include "measure/code.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "io/input.h"
#include "io/output.h"
#include "io/process.h"
#include "io/scratch.h"
#include "isa/harness.h"
#include "isa/host.h"

enum { MOST_ASSEMBLERS = 16, LEAST_KERNELS_PER_ASSEMBLER = 64 };

/* The kernels from `first` to before `end`, which one assembler works on. */
typedef struct {
    size_t first, end;
    const char *source, *object, *errors;
    pid_t process;
} Part;

typedef struct {
    Kernel **kernels;
    char **encoded; /* by kernel, as from encode_bodies */
} Batch;

static void write_source(const Part *part, Batch batch)
{
    Kernel **kernels = batch.kernels;
    Output *output = output_open((Destination){part->source});
    Text text = {0};
    harness_header(&text, host_arch());
    for (size_t i = part->first; i < part->end; i++) {
        if (kernels[i]->state != KERNEL_WAITING)
            continue;
        char symbol[64];
        snprintf(symbol, sizeof symbol, KERNEL_SYMBOL "%zu", i);
        /* The line marker makes the assembler name the kernel in its messages. */
        text_printf(&text, "# 1 \"%s\"\n.text\n%s", symbol, harness_syntax(host_arch()));
        harness_function_as(&text, host_arch(), symbol, kernels[i]->setup, kernels[i]->body,
                            batch.encoded[i] ? batch.encoded[i] : kernels[i]->body);
        output_bytes(output, text.bytes, text.length);
        text_clear(&text);
    }
    output_bytes(output, text.bytes, text.length);
    text_free(&text);
    output_close(output);
}

static Part part_start(Batch batch, size_t first, size_t end, size_t number)
{
    Part part = {first, end, scratch_numbered("kernels.s", number),
                 scratch_numbered("kernels.o", number), scratch_numbered("as.err", number)};
    write_source(&part, batch);
    part.process = object_start_assembler(part.source, part.object, part.errors);
    return part;
}

/* Fails the kernels that the assembler's errors name, and returns whether there were any. */
static bool blame_named_kernels(const Part *part, Kernel **kernels)
{
    bool blamed = false;
    Input *errors = input_open(part->errors);
    for (const char *line; (line = input_line(errors));) {
        if (strstr(line, "No space left on device"))
            fail("the assembler has no room for %s (free some, or set TMPDIR)", part->object);
        const char *error = strstr(line, "Error: ");
        if (!error || !starts_with(line, KERNEL_SYMBOL))
            continue;
        size_t number = strtoul(line + strlen(KERNEL_SYMBOL), NULL, 10);
        if (number < part->first || number >= part->end || kernels[number]->state != KERNEL_WAITING)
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

static void part_finish(Code *code, Batch batch, Part part, size_t number)
{
    Kernel **kernels = batch.kernels;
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
    part_finish(code, batch, part_start(batch, part.first, middle, number), number);
    if (middle < part.end)
        part_finish(code, batch, part_start(batch, middle, part.end, number), number);
}

Code code_assemble(Encodings *encodings, Kernel **kernels, size_t count)
{
    Batch batch = {kernels, encode_bodies(encodings, kernels, count)};
    Code code = {allocate(count, sizeof *code.entries)};
    size_t part_count = 1;
    while (part_count < available_cpus() && part_count < MOST_ASSEMBLERS &&
           part_count * LEAST_KERNELS_PER_ASSEMBLER < count)
        part_count++;

    Part parts[MOST_ASSEMBLERS];
    for (size_t i = 0; i < part_count; i++)
        parts[i] = part_start(batch, count * i / part_count, count * (i + 1) / part_count, i);
    for (size_t i = 0; i < part_count; i++)
        part_finish(&code, batch, parts[i], i);
    for (size_t i = 0; i < count; i++) {
        if (kernels[i]->state == KERNEL_WAITING && !code.entries[i])
            kernel_set_failure(kernels[i], "it assembles to no code");
        if (kernels[i]->state != KERNEL_WAITING)
            code.entries[i] = NULL;
        free(batch.encoded[i]);
    }
    free(batch.encoded);
    return code;
}

void code_free(Code *code)
{
    for (size_t i = 0; i < code->object_count; i++)
        object_unload(&code->objects[i]);
    free(code->objects);
    free(code->entries);
}
