/* Code that is pieced together from known instructions must be what the assembler makes of it. */
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "isa/host.h"
#include "isa/kernel.h"
#include "measure/code.h"
#include "support/check.h"
#include "tables/forms.h"

enum { KERNELS = 200, LOOP_ALIGNMENT = 64 };

/* The loop is followed by at least so many bytes of its end. */
enum { END_BYTES = 7 };

/* In every layout, and every tenth so short that its loop ends in a short jump. */
static Kernel random_kernel(const Forms *forms, Random *random, unsigned number, const char *prefix)
{
    Mix mix = {0};
    KernelText text = {0};
    for (int i = 0; i < 5; i++)
        mix_add(&mix, random_below(random, (uint32_t)forms->count), 1);
    kernel_of_mix(&text, forms, &mix, 1, number);
    const char *body = text_string(&text.body);
    int length = (int)(number % 10 ? strlen(body) : strcspn(body, ";"));
    Kernel kernel = {copy_string("mix"),
                     copy_string("-"),
                     copy_string(text_string(&text.setup)),
                     format_string("%s%.*s", prefix, length, body),
                     host_arch(),
                     1};
    kernel_text_free(&text);
    mix_free(&mix);
    return kernel;
}

static Code assemble(Assembler *assembler, const Forms *forms, uint64_t seed, const char *prefix)
{
    Random random = {seed};
    Kernel kernels[KERNELS], *batch[KERNELS];
    for (unsigned i = 0; i < KERNELS; i++) {
        kernels[i] = random_kernel(forms, &random, i, prefix);
        batch[i] = &kernels[i];
    }
    Code code = code_assemble(assembler, batch, KERNELS);
    for (size_t i = 0; i < KERNELS; i++) {
        CHECK(kernels[i].state == KERNEL_WAITING);
        kernel_release(&kernels[i]);
    }
    return code;
}

static bool holds(const Object *object, const char *address)
{
    return (uintptr_t)address - (uintptr_t)object->text < object->size;
}

/* Where the assembler's function ends: at the next one, or with its object. */
static const char *end_of(const Code *whole, size_t kernel)
{
    const Object *object = whole->objects;
    while (!holds(object, function_address(whole->entries[kernel])))
        object++;
    const char *next = kernel + 1 < KERNELS ? function_address(whole->entries[kernel + 1]) : NULL;
    return holds(object, next) ? next : (const char *)object->text + object->size;
}

/* The two differ in the jump to the entry routine, and in the padding before the loop. */
static void check_same_loop(const char *pieced, const char *whole, const char *whole_end)
{
    const size_t start_bytes = host_arch() == ARCH_X86_64 ? 12 : 8;
    CHECK(!memcmp(pieced, whole, start_bytes - 4));
    size_t same = start_bytes;
    while (whole + same < whole_end && pieced[same] == whole[same])
        same++;
    if (whole + same == whole_end)
        return;
    const char *loop = pieced + same - (uintptr_t)(pieced + same) % LOOP_ALIGNMENT;
    const char *whole_loop = whole + (loop - pieced);
    whole_loop += -(uintptr_t)whole_loop % LOOP_ALIGNMENT;
    CHECK(loop >= pieced + start_bytes && whole_end - whole_loop >= END_BYTES);
    CHECK(!memcmp(loop, whole_loop, (size_t)(whole_end - whole_loop)));
}

static void pieced_code_equals_assembled_code(void)
{
    Forms *forms = forms_builtin(host_arch());
    Assembler assembler = {dictionary_new()};
    for (uint64_t seed = 0; seed < 2; seed++) {
        Code pieced = assemble(&assembler, forms, seed, "");
        Code whole = assemble(&assembler, forms, seed, "7: "); /* a label rules piecing out */
        size_t compared = 0;
        for (size_t i = 0; i < KERNELS; i++) {
            const char *code = function_address(pieced.entries[i]);
            if (!holds(&pieced.pieced, code))
                continue;
            check_same_loop(code, function_address(whole.entries[i]), end_of(&whole, i));
            compared++;
        }
        CHECK(compared > 0.9 * KERNELS);
        code_free(&pieced);
        code_free(&whole);
    }
    assembler_free(&assembler);
    dictionary_free(assembler.dictionary);
    forms_free(forms);
}

int main(void)
{
    RUN(pieced_code_equals_assembled_code);
    return 0;
}
