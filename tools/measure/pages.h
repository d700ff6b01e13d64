/* Large blocks of memory that the timing processes do not need. They stay out of every fork, so
 * that the parent takes no page fault when it writes to them again. */
#pragma once

#include <stddef.h>

/* Zeroed, and on huge pages where the system has them. Pages that stay untouched cost nothing. */
void *pages_new(size_t bytes);
void pages_free(void *pages, size_t bytes);
