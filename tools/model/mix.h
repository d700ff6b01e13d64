/* A mix: a multiset of forms, which are numbers in some set of names. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/names.h"
#include "base/text.h"

typedef struct {
    uint32_t form;
    uint32_t count;
} Term;

/* Terms are sorted by form and hold each form once. A zeroed Mix is empty. */
typedef struct {
    Term *terms;
    size_t term_count;
    size_t capacity;
} Mix;

void mix_add(Mix *mix, uint32_t form, uint32_t count);
void mix_clear(Mix *mix);
Mix mix_copy(const Mix *mix);
void mix_free(Mix *mix);

/* The same mix in another set of names. False if that set lacks one of its forms. */
bool mix_renumber(const Mix *mix, const Names *from, const Names *to, Mix *result);

/* The number of instructions: the sum of the counts. */
uint64_t mix_length(const Mix *mix);

/* A total order, as strcmp gives, on mixes that number their forms alike. */
int mix_compare(const Mix *a, const Mix *b);

/* How many digits the COUNT of "COUNT*FORM" has; 0 if the text does not begin that way. */
size_t mix_count_digits(const char *term);

/* Appends the canonical spelling: terms sorted by name, so equal mixes give equal text whatever
 * the numbering of their forms. */
void mix_format(const Mix *mix, const Names *forms, Text *text);
