/* The machine code of single instructions, from the system's assembler. Assembling every kernel
 * would take fifty times as long as timing it. */
#pragma once

#include <stdbool.h>

#include "measure/dictionary.h"

enum { MAX_ENCODING_BYTES = 15 };

typedef enum {
    ENCODING_UNSEEN,
    ENCODING_PLAIN,  /* its code does not depend on its surroundings */
    ENCODING_QUEUED, /* for the assembler */
    ENCODING_KNOWN,
    ENCODING_NONE, /* a label, a directive or an error: its kernel must be assembled whole */
} EncodingState;

typedef struct {
    unsigned char code[MAX_ENCODING_BYTES + 1]; /* padded, so that it can be copied in one move */
    uint8_t length;
    uint8_t state;
    bool is_wide; /* it uses vectors of 256 bits or more */
} Encoding;

/* Only the dictionary needs to be set at first. */
typedef struct {
    const Dictionary *dictionary;
    Encoding *of; /* by the instruction's number */
    size_t capacity;
    InstructionNumbers queue;
} Encodings;

void encodings_free(Encodings *encodings);

/* Queues the instructions that have no code yet, unless any of them cannot have one. */
void encodings_request(Encodings *encodings, const uint32_t *numbers, size_t count);

/* Assembles the queue, on all CPUs. */
void encodings_assemble(Encodings *encodings);
