/* Describes a further resource by the group of forms that best matches its users. */
#pragma once

#include "lookup/work.h"
#include "model/mapping.h"

/* Such as "divider" or "512-bit loads"; NULL if none of its users has a known instruction. `work`
 * is by form. The caller frees the result. */
char *resource_role(const Mapping *mapping, const FormWork *work, uint32_t resource);
