/* Machine code for instructions that were assembled before. Kernels repeat the same instructions
 * over and over, and assembling them anew would take several times as long as timing them. */
#pragma once

#include "base/names.h"
#include "base/text.h"
#include "measure/kernel.h"

typedef struct {
    size_t start, length; /* in `escapes`; a length of 0 means that the code is not known */
} Encoding;

/* A zeroed one is empty. */
typedef struct {
    Names *instructions;
    Encoding *of;
    size_t capacity;
    Text escapes; /* the bytes, as the assembler reads them in a string */
} Encodings;

void encodings_free(Encodings *encodings);

/* By kernel, one directive that yields the code of its body, or NULL if the kernel is not waiting
 * or must be assembled as it stands. The caller frees the strings and the array. */
char **encode_bodies(Encodings *encodings, Kernel **kernels, size_t count);
