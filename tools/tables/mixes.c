#include "tables/mixes.h"

#include <string.h>

#include "base/limits.h"
#include "base/memory.h"

#define BLANKS " \t\n\v\f\r"

enum { QUOTED_BYTES = 200 };

typedef struct {
    const char *name;
    size_t length;
    uint32_t count;
} WrittenTerm;

typedef struct {
    const char *rest;
    size_t terms;
    Place place;
} Scanner;

void form_name_check(const char *name, Place place)
{
    if (!*name)
        fail_at(place, "the form has no name");
    if (strpbrk(name, BLANKS))
        fail_at(place, "form '%.*s' has a blank in its name (write _ instead)", QUOTED_BYTES, name);
}

void form_count_check(const Names *forms, Place place)
{
    if (names_count(forms) > MAX_FORMS)
        fail_at(place, "more than %d forms, which is the limit", MAX_FORMS);
}

static void take_count(WrittenTerm *term, size_t digits, Place place)
{
    int shown = term->length < QUOTED_BYTES ? (int)term->length : QUOTED_BYTES;
    unsigned long count = strtoul(term->name, NULL, 10);
    if (count < 1 || count > MAX_COUNT)
        fail_at(place, "the count in '%.*s' must be from 1 to the limit of %d", shown, term->name,
                MAX_COUNT);
    if (digits + 1 == term->length)
        fail_at(place, "'%.*s' has a count but no form (write COUNT*FORM without blanks)", shown,
                term->name);
    *term = (WrittenTerm){term->name + digits + 1, term->length - digits - 1, (uint32_t)count};
}

static bool next_term(Scanner *scanner, WrittenTerm *term)
{
    const char *start = scanner->rest + strspn(scanner->rest, BLANKS);
    if (!*start) {
        if (scanner->terms == 0)
            fail_at(scanner->place, "the mix is empty");
        return false;
    }
    if (++scanner->terms > MAX_MIX_TERMS)
        fail_at(scanner->place, "the mix has more than %d terms, which is the limit",
                MAX_MIX_TERMS);
    *term = (WrittenTerm){start, strcspn(start, BLANKS), 1};
    scanner->rest = start + term->length;
    size_t digits = mix_count_digits(start);
    if (digits)
        take_count(term, digits, scanner->place);
    return true;
}

/* A form may be written several times, and the limit is on the sum. */
static void add_term(Mix *mix, const Names *forms, Term term, Place place)
{
    size_t before = mix->term_count;
    mix_add(mix, term.form, term.count);
    if (mix->term_count > before)
        return;
    for (size_t i = 0; i < mix->term_count; i++)
        if (mix->terms[i].count > MAX_COUNT)
            fail_at(place, "the mix holds '%s' more than %d times, which is the limit",
                    names_get(forms, term.form), MAX_COUNT);
}

void mix_parse(Mix *mix, const char *text, Names *forms, Place place)
{
    Scanner scanner = {text, 0, place};
    mix_clear(mix);
    for (WrittenTerm term; next_term(&scanner, &term);) {
        uint32_t form = names_add_bytes(forms, term.name, term.length);
        form_count_check(forms, place);
        add_term(mix, forms, (Term){form, term.count}, place);
    }
}

char *mix_parse_known(Mix *mix, const char *text, const Names *forms, Place place)
{
    Scanner scanner = {text, 0, place};
    WrittenTerm unknown = {0};
    mix_clear(mix);
    for (WrittenTerm term; next_term(&scanner, &term);) {
        uint32_t form = names_find_bytes(forms, term.name, term.length);
        if (form != NO_NAME)
            add_term(mix, forms, (Term){form, term.count}, place);
        else if (!unknown.name)
            unknown = term;
    }
    return unknown.name ? copy_substring(unknown.name, unknown.length) : NULL;
}
