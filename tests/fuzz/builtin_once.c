/* Reading the built-in forms takes far longer than any input, so the targets are linked with
 * --wrap, and share one copy. */
#include "fuzz/harness.h"
#include "isa/insn.h"

Forms *__real_forms_builtin(Arch arch);
Forms *__wrap_forms_builtin(Arch arch);
void __real_forms_free(Forms *forms);
void __wrap_forms_free(Forms *forms);

static Forms *builtin[ARCH_COUNT];

void fuzz_read_builtin_forms(void)
{
    for (Arch arch = 0; arch < ARCH_COUNT; arch++) {
        builtin[arch] = __real_forms_builtin(arch);
        /* The first call sets up what later ones use, which a refusal must not free. */
        Forms *forms = forms_new();
        insn_add(forms, arch, "add_((REG:RW:G:64)),_((REG:R:G:64))", (Place){0});
        __real_forms_free(forms);
    }
}

Forms *__wrap_forms_builtin(Arch arch)
{
    return builtin[arch];
}

void __wrap_forms_free(Forms *forms)
{
    for (Arch arch = 0; arch < ARCH_COUNT; arch++)
        if (forms == builtin[arch])
            return;
    __real_forms_free(forms);
}
