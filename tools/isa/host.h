/* What this machine can run. */
#pragma once

#include "isa/arch.h"

Arch host_arch(void);

/* Whether the CPU and the operating system both support each of the features, named as in the
 * lists of forms and separated by spaces; "" and "-" are the empty list. A name that is unknown
 * here counts as missing. */
bool host_has_features(const char *names);
