/* Tables of forms, with all that is made of a form, and tables of kernels. */
#include "tables/forms.h"
#include "fuzz/harness.h"
#include "isa/kernel.h"
#include "isa/match.h"
#include "tables/kernels.h"

enum { MOST_FORMS_USED = 4 };

static void use_forms(const Forms *forms)
{
    Matcher *matcher = matcher_new(forms, NULL);
    KernelText kernel = {0};
    Text example = {0};
    Mix mix = {0};
    for (uint32_t form = 0; form < forms->count && form < MOST_FORMS_USED; form++) {
        mix_add(&mix, form, 1);
        kernel_of_mix(&kernel, forms, &mix, 1, form);
        kernel_of_chain(&kernel, &forms->of[form]);
        text_clear(&example);
        form_example(&forms->of[form], &example);
        matcher_match(matcher, text_string(&example));
    }
    mix_free(&mix);
    text_free(&example);
    kernel_text_free(&kernel);
    matcher_free(matcher);
}

static void parse_forms(void)
{
    Forms *forms = forms_read(NULL);
    use_forms(forms);
    forms_free(forms);
}

static void parse_kernels(void)
{
    KernelReader reader = kernel_reader_open(NULL);
    for (KernelRow row; kernel_reader_next(&reader, &row);)
        continue;
    kernel_reader_close(&reader);
}

void fuzz_prepare(void)
{
}

void fuzz_one(void)
{
    fuzz_parse(parse_forms);
    fuzz_parse(parse_kernels);
}
