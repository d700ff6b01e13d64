/* What the libFuzzer targets share. A target defines fuzz_prepare and fuzz_one. */
#pragma once

#include <stdbool.h>

/* Called once. What it allocates may live for ever. */
void fuzz_prepare(void);

/* Called for each input. */
void fuzz_one(void);

/* Runs a parser with the input on stdin. If it refuses the input, which would end a tool, its
 * memory is freed and the result is false. If it returns, it must have freed all itself. */
bool fuzz_parse(void (*parser)(void));
