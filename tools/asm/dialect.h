/* Which architecture and syntax a text is in. */
#pragma once

#include <stddef.h>

typedef enum { DIALECT_ATT, DIALECT_INTEL, DIALECT_AARCH64, DIALECT_UNKNOWN } Dialect;

/* The dialect whose register names the most lines hold; unknown if no line names a register. */
Dialect dialect_detect(char *const lines[], size_t count);
