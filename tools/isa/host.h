/* What this machine can run. */
#pragma once

#include "isa/arch.h"

Arch host_arch(void);

/* Whether the CPU and the operating system both support a feature, named as in the forms lists.
 * A name that is unknown here counts as missing. */
bool host_has_feature(const char *name);

/* The same for each of a list of names separated by spaces; "" and "-" are the empty list. */
bool host_has_features(const char *names);
