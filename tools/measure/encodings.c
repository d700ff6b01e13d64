#include "measure/encodings.h"

#include <string.h>

#include "base/memory.h"
#include "io/output.h"
#include "io/process.h"
#include "io/scratch.h"
#include "isa/harness.h"
#include "isa/host.h"
#include "measure/object.h"

enum { MOST_INSTRUCTIONS = 1 << 20 };

/* The numbers of the instructions of all bodies, each body ended by NO_NAME. */
typedef struct {
    uint32_t *items;
    size_t count, capacity;
} Numbers;

void encodings_free(Encodings *encodings)
{
    if (encodings->instructions)
        names_free(encodings->instructions);
    free(encodings->of);
    text_free(&encodings->escapes);
    *encodings = (Encodings){0};
}

/* Labels and directives make an instruction's code depend on its surroundings. */
static bool is_plain(const char *instructions)
{
    for (const char *dot = instructions; (dot = strchr(dot, '.')); dot++)
        if (dot == instructions || strchr("; \t", dot[-1]))
            return false;
    return !strpbrk(instructions, ":=/\"'$");
}

static void add_number(Numbers *numbers, uint32_t number)
{
    if (numbers->count == numbers->capacity)
        numbers->items =
            grow(numbers->items, &numbers->capacity, numbers->count + 1, sizeof number);
    numbers->items[numbers->count++] = number;
}

static void number_body(Encodings *encodings, const Kernel *kernel, Numbers *numbers)
{
    bool wanted =
        kernel->state == KERNEL_WAITING && is_plain(kernel->setup) && is_plain(kernel->body);
    for (const char *at = kernel->body; wanted && *(at += strspn(at, "; "));) {
        size_t length = (size_t)(strchrnul(at, ';') - at);
        add_number(numbers, names_add_bytes(encodings->instructions, at, length));
        at += length;
    }
    add_number(numbers, NO_NAME);
}

/* Each instruction's code follows a word that holds its length. */
static void write_instructions(const Encodings *encodings, uint32_t first, const char *path)
{
    Output *output = output_open((Destination){path});
    Text header = {0};
    harness_header(&header, host_arch());
    output_printf(output, "%s" KERNEL_SYMBOL "0:\n", text_string(&header));
    text_free(&header);
    for (uint32_t i = first; i < names_count(encodings->instructions); i++)
        output_printf(output, ".4byte .L%u-.-4\n%s\n.L%u:\n", i,
                      names_get(encodings->instructions, i), i);
    output_close(output);
}

static const unsigned char *take_encoding(Encodings *encodings, uint32_t number,
                                          const unsigned char *code)
{
    uint32_t length;
    memcpy(&length, code, sizeof length);
    code += sizeof length;
    encodings->of[number] = (Encoding){encodings->escapes.length, (size_t)4 * length};
    for (; length; length--, code++) {
        char escape[] = {'\\', (char)('0' + (*code >> 6)), (char)('0' + (*code >> 3 & 7)),
                         (char)('0' + (*code & 7))};
        text_add_bytes(&encodings->escapes, escape, sizeof escape);
    }
    return code;
}

/* If any is bad, none gets an encoding, and assembling the kernels finds the culprit. */
static void learn_from(Encodings *encodings, uint32_t first)
{
    uint32_t end = names_count(encodings->instructions);
    encodings->of = grow(encodings->of, &encodings->capacity, end, sizeof(Encoding));
    const char *source = scratch_path("instructions.s"), *path = scratch_path("instructions.o");
    write_instructions(encodings, first, source);
    Object object;
    KernelFunction *entry = NULL;
    if (!process_wait(object_start_assembler(source, path, NULL)) ||
        !object_load(&object, path, &entry, 1))
        return;
    const unsigned char *code;
    memcpy(&code, &entry, sizeof code); /* ISO C has no cast for this */
    for (uint32_t number = first; number < end; number++)
        code = take_encoding(encodings, number, code);
    object_unload(&object);
}

static char *spell(const Encodings *encodings, const uint32_t *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!encodings->of[numbers[i]].length)
            return NULL;
    Text directive = {0};
    text_add(&directive, ".ascii \"");
    for (size_t i = 0; i < count; i++) {
        Encoding encoding = encodings->of[numbers[i]];
        text_add_bytes(&directive, encodings->escapes.bytes + encoding.start, encoding.length);
    }
    text_add_char(&directive, '"');
    return text_release(&directive);
}

char **encode_bodies(Encodings *encodings, Kernel **kernels, size_t count)
{
    if (encodings->instructions && names_count(encodings->instructions) > MOST_INSTRUCTIONS)
        encodings_free(encodings);
    if (!encodings->instructions)
        encodings->instructions = names_new();
    uint32_t known = names_count(encodings->instructions);
    Numbers numbers = {0};
    for (size_t i = 0; i < count; i++)
        number_body(encodings, kernels[i], &numbers);
    if (names_count(encodings->instructions) > known)
        learn_from(encodings, known);

    char **bodies = allocate(count, sizeof *bodies);
    for (size_t at = 0, start = 0, kernel = 0; at < numbers.count; at++) {
        if (numbers.items[at] != NO_NAME)
            continue;
        bodies[kernel++] = at > start ? spell(encodings, numbers.items + start, at - start) : NULL;
        start = at + 1;
    }
    free(numbers.items);
    return bodies;
}
