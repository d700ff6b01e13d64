/* Code from object files, libraries, programs and archives. */
#pragma once

#include "asm/listing.h"

/* NULL if the file is none of those. With a `symbol`, the code holds at least that function.
 * `name` is for messages, and `preferred` picks from a universal binary. */
Listing *binary_read(const char *path, const char *name, const char *symbol, Arch preferred);

/* For an object file that was assembled from NUMBERED_SOURCE, with its line numbers. */
Listing *binary_read_numbered(const char *path, const char *name, const char *symbol);
