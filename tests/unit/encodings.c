/* Code that is pieced together from known instructions must be what the assembler makes of it. */
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "isa/host.h"
#include "isa/kernel.h"
#include "measure/code.h"
#include "support/check.h"
#include "tables/forms.h"

enum { KERNELS = 60 }; /* few enough for one object file */

static Kernel random_kernel(const Forms *forms, Random *random, const char *prefix)
{
    Mix mix = {0};
    KernelText text = {0};
    for (int i = 0; i < 5; i++)
        mix_add(&mix, random_below(random, (uint32_t)forms->count), 1);
    kernel_of_mix(&text, forms, &mix, 1, 1);
    Kernel kernel = {copy_string("mix"), copy_string("-"),
                     copy_string("-"),   format_string("%s%s", prefix, text_string(&text.body)),
                     host_arch(),        1};
    kernel_text_free(&text);
    mix_free(&mix);
    return kernel;
}

static Code assemble(Encodings *encodings, const Forms *forms, uint64_t seed, const char *prefix)
{
    Random random = {seed};
    Kernel kernels[KERNELS], *batch[KERNELS];
    for (size_t i = 0; i < KERNELS; i++) {
        kernels[i] = random_kernel(forms, &random, prefix);
        batch[i] = &kernels[i];
    }
    Code code = code_assemble(encodings, batch, KERNELS);
    for (size_t i = 0; i < KERNELS; i++) {
        CHECK(kernels[i].state == KERNEL_WAITING);
        kernel_release(&kernels[i]);
    }
    return code;
}

static void pieced_code_equals_assembled_code(void)
{
    Forms *forms = forms_builtin(host_arch());
    Encodings used = {0}, unused = {0};
    for (uint64_t seed = 0; seed < 5; seed++) {
        Code pieced = assemble(&used, forms, seed, "");
        Code whole = assemble(&unused, forms, seed, "7: "); /* a label rules piecing out */
        CHECK(pieced.object_count == 1 && whole.object_count == 1);
        CHECK(pieced.objects->size == whole.objects->size &&
              !memcmp(pieced.objects->text, whole.objects->text, whole.objects->size));
        code_free(&pieced);
        code_free(&whole);
    }
    CHECK(used.escapes.length > 10000 && unused.escapes.length == 0);
    encodings_free(&used);
    encodings_free(&unused);
    forms_free(forms);
}

int main(void)
{
    RUN(pieced_code_equals_assembled_code);
    return 0;
}
