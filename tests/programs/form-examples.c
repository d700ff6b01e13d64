/* Usage: form-examples FORMS
 * Prints each form's name, its features and one instruction of it. */
#include <stdio.h>

#include "tables/forms.h"

int main(int argc, char **argv)
{
    Forms *forms = forms_read(argv[argc - 1]);
    Text text = {0};
    for (const Form *form = forms->of; form < forms->of + forms->count; form++) {
        text_clear(&text);
        form_example(form, &text);
        printf("%s\t%s\t%s\n", form->name, form->cells[CELL_FEATURES], text_string(&text));
    }
    text_free(&text);
    forms_free(forms);
    return 0;
}
