/* The instructions that a mapping's names stand for. */
#pragma once

#include "isa/form.h"
#include "model/mapping.h"

/* The forms in `path`, or if that is NULL, the built-in ones and those that PMEvo's names spell.
 * Warns of names that stay unexplained. */
Forms *catalog_read(const Mapping *mapping, const char *path);

/* Takes the forms over and returns ones for `arch`. A mapping of another architecture is an error.
 */
Forms *catalog_for_arch(Forms *forms, const Mapping *mapping, Arch arch);
