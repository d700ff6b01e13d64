/* The `mix` column. */
#pragma once

#include "base/fail.h"
#include "model/mix.h"

/* Replaces the contents of `mix`, adding new forms to `forms`. Malformed text is an error. */
void mix_parse(Mix *mix, const char *text, Names *forms, Place place);

/* The same for a fixed set of forms. Returns NULL, or the first unknown form's name, which the
 * caller frees; unknown forms are left out of the mix. */
char *mix_parse_known(Mix *mix, const char *text, const Names *forms, Place place);
