/* The addresses of a listing that has neither addresses nor bytes, but targets such as <f+0x20>.
 *
 * Assembling the text gives most lengths. It does not tell a short branch from a near one, which of
 * the NOPs that print alike was used, or whether a zero was left for the linker. Of all choices,
 * dynamic programming finds the one under which the fewest targets fall within an instruction. */
#pragma once

#include "asm/listing.h"

/* The lines are one function. Each `target` is an offset in it, or NO_ADDRESS. */
void offsets_infer(Arch arch, const Line *lines, size_t count, uint64_t *offsets);
