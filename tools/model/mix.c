#include "model/mix.h"

#include <inttypes.h>
#include <string.h>

#include "base/memory.h"

void mix_add(Mix *mix, uint32_t form, uint32_t count)
{
    size_t at = mix->term_count;
    while (at > 0 && mix->terms[at - 1].form > form)
        at--;
    if (at > 0 && mix->terms[at - 1].form == form) {
        mix->terms[at - 1].count += count;
        return;
    }
    if (count == 0)
        return;
    mix->terms = grow(mix->terms, &mix->capacity, mix->term_count + 1, sizeof *mix->terms);
    memmove(mix->terms + at + 1, mix->terms + at, (mix->term_count++ - at) * sizeof *mix->terms);
    mix->terms[at] = (Term){form, count};
}

void mix_clear(Mix *mix)
{
    mix->term_count = 0;
}

Mix mix_copy(const Mix *mix)
{
    size_t count = mix->term_count;
    if (count == 0)
        return (Mix){0};
    return (Mix){duplicate(mix->terms, count, sizeof *mix->terms), count, count};
}

void mix_free(Mix *mix)
{
    free(mix->terms);
    *mix = (Mix){0};
}

bool mix_renumber(const Mix *mix, const Names *from, const Names *to, Mix *result)
{
    mix_clear(result);
    for (size_t i = 0; i < mix->term_count; i++) {
        uint32_t form = names_find(to, names_get(from, mix->terms[i].form));
        if (form == NO_NAME)
            return false;
        mix_add(result, form, mix->terms[i].count);
    }
    return true;
}

uint64_t mix_length(const Mix *mix)
{
    uint64_t length = 0;
    for (size_t i = 0; i < mix->term_count; i++)
        length += mix->terms[i].count;
    return length;
}

int mix_compare(const Mix *a, const Mix *b)
{
    if (a->term_count != b->term_count)
        return a->term_count < b->term_count ? -1 : 1;
    for (size_t i = 0; i < a->term_count; i++) {
        Term x = a->terms[i], y = b->terms[i];
        if (x.form != y.form)
            return x.form < y.form ? -1 : 1;
        if (x.count != y.count)
            return x.count < y.count ? -1 : 1;
    }
    return 0;
}

size_t mix_count_digits(const char *term)
{
    size_t digits = strspn(term, "0123456789");
    return term[digits] == '*' ? digits : 0;
}

typedef struct {
    const char *name;
    uint32_t count;
} NamedTerm;

static int by_name(const void *a, const void *b)
{
    return strcmp(((const NamedTerm *)a)->name, ((const NamedTerm *)b)->name);
}

void mix_format(const Mix *mix, const Names *forms, Text *text)
{
    NamedTerm *terms = allocate(mix->term_count, sizeof *terms);
    for (size_t i = 0; i < mix->term_count; i++)
        terms[i] = (NamedTerm){names_get(forms, mix->terms[i].form), mix->terms[i].count};
    qsort(terms, mix->term_count, sizeof *terms, by_name);

    for (size_t i = 0; i < mix->term_count; i++) {
        if (i > 0)
            text_add_char(text, ' ');
        /* A name that itself begins like a count reads back right only behind a real one. */
        if (terms[i].count > 1 || mix_count_digits(terms[i].name))
            text_printf(text, "%" PRIu32 "*", terms[i].count);
        text_add(text, terms[i].name);
    }
    free(terms);
}
