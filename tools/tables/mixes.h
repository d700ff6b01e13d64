/* The `mix` column. */
#pragma once

#include "base/fail.h"
#include "model/mix.h"

/* Replaces the contents of `mix`, adding new forms to `forms`. Malformed text is an error. */
void mix_parse(Mix *mix, const char *text, Names *forms, Place place);

/* The same for a fixed set of forms. Returns NULL, or the first unknown form's name, which the
 * caller frees; unknown forms are left out of the mix. */
char *mix_parse_known(Mix *mix, const char *text, const Names *forms, Place place);

/* Refuses a name that could not stand in a mix: an empty one, or one with blanks. */
void form_name_check(const char *name, Place place);

/* Refuses a set that has just grown past the limit on the number of forms. */
void form_count_check(const Names *forms, Place place);
