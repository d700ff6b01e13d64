/* Code from whatever the user has: assembly text, a disassembly, an object file or a binary. */
#pragma once

#include "asm/listing.h"

/* "-" is stdin. With a `symbol`, only that function. `fallback` is the architecture of a text that
 * names no register. It is an error if there is no instruction. */
Listing *listing_load(const char *path, const char *symbol, Arch fallback);
