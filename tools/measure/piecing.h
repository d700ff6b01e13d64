/* Pieces kernels together from the code of their instructions, as the assembler would write the
 * function of isa/harness.h. */
#pragma once

#include "measure/encodings.h"
#include "measure/object.h"

/* A kernel's instructions: first those of its setup, then those of its body. */
typedef struct {
    const uint32_t *setup, *body;
    size_t setup_length, body_length;
} Pieces;

/* Loads those of the kernels whose instructions all have code, and fills in their entries.
 * `entry_routine` is the harness's header as an object. */
Object piece_kernels(const Encodings *encodings, const Object *entry_routine, const Pieces *kernels,
                     size_t count, KernelFunction **entries);
